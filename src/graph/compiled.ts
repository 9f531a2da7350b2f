import { hash } from '../cache/disk';
import type { Facts } from '../facts/facts';
import type { FactsStore } from '../facts/store';
import type { Snapshot } from '../files/snapshot';

/** What the host runs for a file. It throws where the file does not compile. */
export type Compiler = (file: string) => string;

/** The facts of the code that really runs. Compiling is what we are here to save, so they are asked for sparingly. */
export class CompiledFacts {
  /** From each file whose compiled code has corrected its source to a digest of its requests. */
  readonly consulted = new Map<string, string>();
  /** From a package's folder to whether its compiler keeps imports that are used only as types. */
  readonly keepsTypes = new Map<string | undefined, boolean>();
  private readonly byFile = new Map<string, Facts | undefined>();

  constructor(
    private readonly store: FactsStore,
    private readonly files: Snapshot,
    private readonly compile: Compiler,
  ) {}

  /** Undefined where the file does not compile. */
  of(file: string): Facts | undefined {
    if (!this.byFile.has(file)) {
      let code: string;
      try {
        code = this.compile(file);
      } catch {
        return undefined; // The host reports that, if the file ever loads.
      }
      const facts = this.store.compiled(file, code, this.files);
      this.byFile.set(file, facts.problem ? undefined : facts);
    }
    return this.byFile.get(file);
  }

  /** As `of`, for an answer that conclusions will rest on. */
  consult(file: string): Facts | undefined {
    this.consulted.set(file, this.digestOf(file));
    return this.of(file);
  }

  /** What `consult` has noted or would note for a file. */
  digestOf(file: string): string {
    return hash(JSON.stringify(this.of(file)?.requests ?? null));
  }
}
