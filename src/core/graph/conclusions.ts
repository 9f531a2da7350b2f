import { hash, sectionOf } from '../cache/disk';
import { Journal } from '../cache/journal';
import { Premises, splitKey } from '../cache/premises';
import { isWorker } from '../cache/workers';
import { milliseconds, path } from '../files/builtins';
import type { Snapshot } from '../files/snapshot';
import type { Resolution } from '../resolve/resolver';
import type { CompiledFacts } from './compiled';
import { findOutdated, importKey } from './outdated';

/**
 * The answers that are costly to work out, by kind. Each takes many modules, or a library's text. A key begins with the
 * path of the module that the answer is about. outdated.ts says when each kind is out of date.
 */
interface ConclusionKinds {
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
}

/** Workers pass on their answers this often, in milliseconds. */
const EXCHANGE_INTERVAL = 20;
/** How often a process tries to remove outdated answers while others write. */
const ATTEMPTS = 3;
/**
 * An unchanged file compiles otherwise only if the compiler has changed, and that shows in any few files. Compiling every
 * file with a decorator before the first test would take longer than a test file.
 */
const COMPILED_SAMPLES = 8;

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
  private exchangedAt = 0;

  constructor(
    private readonly files: Snapshot,
    cacheDirectory: string,
    key: string,
    private readonly compiled: CompiledFacts,
  ) {
    const file = path.join(sectionOf(cacheDirectory, 'conclusions'), hash(key));
    this.premises = new Premises(files, {
      compiled: { subjects: () => [...compiled.consulted.keys()], observe: (source) => compiled.digestOf(source) },
    });
    for (let attempt = 0; attempt < ATTEMPTS && !this.journal; attempt++) this.journal = this.open(file);
  }

  get<Kind extends keyof ConclusionKinds>(kind: Kind, key: string): ConclusionKinds[Kind] | undefined {
    const name = `${kind} ${key}`;
    if (!this.answers.has(name)) this.takeOver(name);
    return this.answers.get(name) as ConclusionKinds[Kind] | undefined;
  }

  set<Kind extends keyof ConclusionKinds>(
    kind: Kind,
    key: string,
    answer: ConclusionKinds[Kind],
  ): ConclusionKinds[Kind] {
    this.answers.set(`${kind} ${key}`, answer);
    if (this.journal) this.news.push([`${kind} ${key}`, answer]);
    return answer;
  }

  remember<Kind extends keyof ConclusionKinds>(
    kind: Kind,
    key: string,
    find: () => ConclusionKinds[Kind],
  ): ConclusionKinds[Kind] {
    return this.get(kind, key) ?? this.set(kind, key, find());
  }

  /** Notes that the answers about one file are about to rest on another, which is the project's own. */
  noteImport(importer: string, target: string): void {
    const key = importKey(importer, target);
    if (this.journal && !this.journal.has(key)) this.news.push([key, 1]);
  }

  save(): void {
    const { journal, news } = this;
    if (!journal || news.length === 0) return;
    this.news = [];
    const premises = this.premises.takeNew();
    if (!premises) return this.leaveJournal();
    for (const [key, value] of premises) if (journal.get(key) !== value) journal.set(key, value);
    for (const [key, value] of news) journal.set(key, value);
    journal.flush(() => !!this.journal);
  }

  /** Looks for an answer in the journal, where another worker may have put it a moment ago. */
  private takeOver(name: string): void {
    if (isWorker() && milliseconds() - this.exchangedAt > EXCHANGE_INTERVAL) {
      this.save();
      this.journal?.catchUp();
      this.exchangedAt = milliseconds();
    }
    const stored = this.journal?.get(name);
    if (stored !== undefined) this.answers.set(name, stored);
  }

  /** Opens the journal and removes what is out of date. Undefined where another process wrote in the meantime. */
  private open(file: string): Journal | undefined {
    const journal = new Journal(file);
    let isDisturbed = false;
    this.removeOutdated(journal);
    journal.listener = () => {
      isDisturbed = true;
    };
    journal.flush(() => !isDisturbed);
    if (isDisturbed) return undefined;
    journal.listener = (key) => {
      if (key === undefined || !this.agreesWith(journal, key)) this.leaveJournal();
    };
    return journal;
  }

  /** Removes each answer whose premises no longer hold, and then brings the premises up to date. */
  private removeOutdated(journal: Journal): void {
    const compiledKeys = [...journal.keys()].filter((key) => key.startsWith('compiled '));
    const step = Math.ceil(compiledKeys.length / COMPILED_SAMPLES);
    compiledKeys.forEach((key, index) => {
      const [, file] = splitKey(key);
      // An edited file compiles to something else, which says nothing of the compiler.
      if (journal.get(`stamp ${file}`) !== this.files.entry(file).stamp) journal.set(key, undefined);
      else if (index % step !== 0) this.trustCompiler(journal, key);
    });
    const changed = this.premises.findChanged(journal.keys(), (key, now) =>
      journal.holds(key, now) ? now : journal.get(key),
    );
    const outdated = journal.hasLostRemoval ? 'all' : findOutdated(journal, changed);
    if (outdated === 'all') {
      this.compiled.consulted.clear();
      return journal.clear();
    }
    for (const key of outdated) journal.set(key, undefined);
    for (const { kind, subject, now } of changed) journal.set(`${kind} ${subject}`, now || 'too fresh');
  }

  /** Whether a line that another worker has just written fits what this one sees. */
  private agreesWith(journal: Journal, key: string): boolean {
    if (!journal.has(key)) return true;
    // Both run the same compiler.
    if (key.startsWith('compiled ')) this.trustCompiler(journal, key);
    return this.premises.findChanged([key], () => journal.get(key)).length === 0;
  }

  /** Takes what a file compiles to from the journal, without compiling it. */
  private trustCompiler(journal: Journal, key: string): void {
    const [[, file], digest] = [splitKey(key), journal.get<string>(key)];
    if (digest && !this.compiled.consulted.has(file)) this.compiled.consulted.set(file, digest);
  }

  private leaveJournal(): void {
    this.journal = undefined;
  }
}
