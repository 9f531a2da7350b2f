import { DiskCache } from '../cache/disk';
import type { Fingerprint, Snapshot } from '../files/snapshot';
import type { Resolution } from '../resolve/resolver';
import type { CompiledFacts } from './compiled';

/** What a module's initializers, constructors, decorators and getters do while it loads. Lines are its own. */
export interface Conduct {
  /** The first line that changes the environment, or that may change anything. */
  effect?: number;
  /** From the path of each other module whose objects it changes to the first line that does. */
  changes: Record<string, number>;
  /** The first line whose result depends on when it runs. */
  timing?: { line: number; reads: 'the clock' | 'state that changes' };
  /** The project's files whose functions it runs. */
  runs: string[];
}

/** The answers that are costly to work out, by kind. Each takes many modules, or a library's text. */
interface Answers {
  /** By barrel: there is no effect and no cycle in or below it. `import { a } from './lib'` then needs a.js alone. */
  orderFree: true;
  /** By barrel and name: the request of each star on the way. [1] for `b` in `export * from './a'; export * from './b'`. */
  starPath: number[];
  /** By folder and request, unless that is a relative one of the project's own. */
  resolution: Resolution;
  /** By a package's entry: why `import { a } from 'kit'` loads it on time, or false. */
  entryEffect: string | false;
  /** By module. */
  conduct: Conduct;
}

interface Stored {
  fingerprint: Fingerprint;
  answers: [key: string, answer: unknown][];
  /** From each file whose compiled code had a say to a digest of what that said. */
  compiled: [file: string, digest: string][];
}

/**
 * Keeps answers on disk, with a fingerprint of all that was consulted. So an unchanged project needs one `stat` for
 * each file, and no graph beyond the names that it uses.
 */
export class Conclusions {
  private readonly disk: DiskCache<Stored>;
  private readonly answers: Map<string, unknown>;
  private hasNews = false;

  constructor(
    private readonly files: Snapshot,
    cacheDirectory: string,
    private readonly key: string,
    private readonly compiled: CompiledFacts,
  ) {
    this.disk = new DiskCache(cacheDirectory, 'conclusions');
    const stored = this.disk.read(key);
    const isValid = !!stored && files.matches(stored.fingerprint) && compiled.adopt(stored.compiled);
    this.answers = new Map(isValid ? stored.answers : []);
  }

  get<Kind extends keyof Answers>(kind: Kind, key: string): Answers[Kind] | undefined {
    return this.answers.get(`${kind} ${key}`) as Answers[Kind] | undefined;
  }

  set<Kind extends keyof Answers>(kind: Kind, key: string, answer: Answers[Kind]): Answers[Kind] {
    this.answers.set(`${kind} ${key}`, answer);
    this.hasNews = true;
    return answer;
  }

  remember<Kind extends keyof Answers>(kind: Kind, key: string, find: () => Answers[Kind]): Answers[Kind] {
    return this.get(kind, key) ?? this.set(kind, key, find());
  }

  save(): void {
    const fingerprint = this.hasNews ? this.files.fingerprint() : undefined;
    this.hasNews = false;
    const { answers, compiled } = this;
    if (fingerprint)
      this.disk.write(this.key, { fingerprint, answers: [...answers], compiled: [...compiled.consulted] });
  }
}
