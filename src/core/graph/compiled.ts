import { hash } from '../cache/disk';
import { isBarrel, type Facts } from '../facts/facts';
import type { FactsStore } from '../facts/store';
import { remember } from '../files/remember';
import type { Snapshot } from '../files/snapshot';

/** What the host runs for a file. It throws where the file does not compile. */
export type Compiler = (file: string) => string;

/** The facts of the code that really runs. Compiling is what we are here to save, so they are asked for sparingly. */
export class CompiledFacts {
  /** From each file whose compiled code has corrected its source to a digest of its requests. */
  readonly consulted = new Map<string, string>();
  /** From a package's folder to whether its compiler keeps imports that are used only as types. */
  readonly keepsTypes = new Map<string | undefined, boolean>();
  /** `header` facts may have no more than the paths that a file requires, and their `uses`. */
  private readonly known = {
    header: new Map<string, Facts | undefined>(),
    whole: new Map<string, Facts | undefined>(),
  };

  constructor(
    private readonly store: FactsStore,
    private readonly files: Snapshot,
    private readonly compile: Compiler,
  ) {}

  /** Whether a file has been compiled, so that asking about it costs nothing. */
  has(file: string): boolean {
    return this.known.header.has(file) || this.known.whole.has(file);
  }

  /** Undefined where the file does not compile. Only a barrel and test code are sure to get more than header facts. */
  of(file: string): Facts | undefined {
    if (this.known.header.has(file)) return this.known.header.get(file);
    const isWhole = this.known.whole.has(file) || isBarrel(this.store.get(file, this.files));
    return this.read(file, isWhole ? 'whole' : 'header');
  }

  /** All facts, for an answer that conclusions will rest on. */
  consult(file: string): Facts | undefined {
    this.digestOf(file);
    return this.read(file, 'whole');
  }

  /** The digest of a compiled file's requests. From now on the file counts as consulted. */
  digestOf(file: string): string {
    return remember(this.consulted, file, () => hash(JSON.stringify(this.read(file, 'whole')?.requests ?? null)));
  }

  private read(file: string, needed: 'header' | 'whole'): Facts | undefined {
    const known = this.known[needed];
    if (!known.has(file)) {
      let code: string;
      try {
        code = this.compile(file);
      } catch {
        return undefined; // The host reports that, if the file ever loads.
      }
      const facts = this.store.compiled(file, code, this.files, needed);
      known.set(file, facts.problem ? undefined : facts);
    }
    return known.get(file);
  }
}
