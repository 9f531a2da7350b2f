import { hash, sectionOf } from '../cache/disk';
import { Journal } from '../cache/journal';
import { awaitOrClaim, isWorker, release } from '../cache/workers';
import { milliseconds, path } from '../files/builtins';
import type { Snapshot } from '../files/snapshot';
import type { Resolution } from '../resolve/resolver';
import type { CompiledFacts } from './compiled';
import type { Conduct } from './loading/findings';
import { importKey, Premises } from './premises';

/**
 * The answers that are costly to work out, by kind. Each takes many modules, or a library's text. A key begins with the
 * path of the module that the answer is about. premises.ts says when each kind is out of date.
 */
interface Answers {
  /**
   * By barrel: there is no effect and no cycle in or below it, so `import { a } from './lib'` needs a.js alone. The answer
   * lists the globals that are read there.
   */
  orderFree: string[];
  /** By barrel and name: the request of each star on the way. [1] for `b` in `export * from './a'; export * from './b'`. */
  starPath: number[];
  /** By folder and request, unless that is a relative one. */
  resolution: Resolution;
  /** By a package's entry: why `import { a } from 'kit'` loads it on time, or false. */
  entryEffect: string | false;
  /** By module. */
  conduct: Conduct;
}

/** The answers that say where imports lead. A stale one would give a test the wrong module. */
const ROUTES: (keyof Answers)[] = ['orderFree', 'starPath', 'resolution'];

/** The answers for which a worker waits if another is at work on them. None of them asks for another while it is found. */
const CLAIMED: (keyof Answers)[] = ['conduct'];

/** Workers pass on their answers this often, in milliseconds. */
const EXCHANGE_INTERVAL = 20;
/** How often a process tries to remove outdated answers while others write. */
const ATTEMPTS = 3;

/**
 * Keeps answers in a journal, each after the premises that it rests on. So an unchanged project needs one `stat` for each
 * file, and no graph beyond the names that it uses; an edit costs only the answers that lead to it; and workers take
 * over what the others have worked out.
 */
export class Conclusions {
  private readonly answers = new Map<string, unknown>();
  /** What has not been saved, in order: imports, whose value is 1, and answers. */
  private news: [key: string, value: unknown][] = [];
  private readonly premises: Premises;
  /** Undefined once another process has seen other files than we do, or where a file is too fresh to be known again. */
  private journal?: Journal;
  /** Where the last claim was made. It must be released there, even if the journal has been left since. */
  private claimedIn?: Journal;
  private exchangedAt = 0;

  /** `keepsRoutes` is false under a project's own resolver, which may answer otherwise with no file that we know changed. */
  constructor(
    files: Snapshot,
    cacheDirectory: string,
    key: string,
    compiled: CompiledFacts,
    private readonly keepsRoutes: boolean,
  ) {
    const file = path.join(sectionOf(cacheDirectory, 'conclusions'), hash(key));
    this.premises = new Premises(files, compiled);
    for (let attempt = 0; attempt < ATTEMPTS && !this.journal; attempt++) this.journal = this.open(file);
  }

  get<Kind extends keyof Answers>(kind: Kind, key: string): Answers[Kind] | undefined {
    const name = `${kind} ${key}`;
    if (!this.answers.has(name)) this.takeOver(name, CLAIMED.includes(kind));
    return this.answers.get(name) as Answers[Kind] | undefined;
  }

  set<Kind extends keyof Answers>(kind: Kind, key: string, answer: Answers[Kind]): Answers[Kind] {
    this.answers.set(`${kind} ${key}`, answer);
    const isKept = this.keepsRoutes || !ROUTES.includes(kind);
    if (this.journal && isKept) this.news.push([`${kind} ${key}`, answer]);
    if (CLAIMED.includes(kind) && this.claimedIn) {
      this.save();
      release(this.claimedIn, `${kind} ${key}`);
    }
    return answer;
  }

  remember<Kind extends keyof Answers>(kind: Kind, key: string, find: () => Answers[Kind]): Answers[Kind] {
    return this.get(kind, key) ?? this.set(kind, key, find());
  }

  /** Notes an import between two of the project's files, on which an answer `orderFree` is about to rest. */
  noteImport(importer: string, target: string): void {
    const key = importKey(importer, target);
    if (this.journal && !this.journal.has(key)) this.news.push([key, 1]);
  }

  save(): void {
    const { journal, news } = this;
    if (!journal || news.length === 0) return;
    this.news = [];
    if (!this.premises.writeTo(journal)) return this.leaveJournal();
    for (const [key, value] of news) journal.set(key, value);
    journal.flush(() => !!this.journal);
  }

  /** Looks for an answer in the journal, where another worker may have put it a moment ago, or be about to. */
  private takeOver(name: string, isClaimed: boolean): void {
    if (isWorker() && milliseconds() - this.exchangedAt > EXCHANGE_INTERVAL) {
      this.save();
      this.journal?.catchUp();
      this.exchangedAt = milliseconds();
    }
    if (isClaimed) this.claimedIn = isWorker() ? this.journal : undefined;
    if (isClaimed && this.claimedIn) awaitOrClaim(this.claimedIn, name, () => this.journal?.has(name) ?? true);
    const stored = this.journal?.get(name);
    if (stored !== undefined) this.answers.set(name, stored);
  }

  /** Opens the journal and removes what is out of date. Undefined where another process wrote in the meantime. */
  private open(file: string): Journal | undefined {
    const journal = new Journal(file);
    let isDisturbed = false;
    this.premises.removeOutdated(journal);
    journal.listener = () => {
      isDisturbed = true;
    };
    journal.flush(() => !isDisturbed);
    if (isDisturbed) return undefined;
    journal.listener = (key) => {
      if (key === undefined || !this.premises.agreesWith(journal, key)) this.leaveJournal();
    };
    return journal;
  }

  private leaveJournal(): void {
    this.journal = undefined;
  }
}
