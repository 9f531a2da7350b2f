import { path } from '../files/builtins';
import type { Snapshot } from '../files/snapshot';

type Matcher = (request: string) => string[];

/** The `paths` and `baseUrl` of the tsconfig.json or jsconfig.json nearest to each folder. */
export class TsconfigPaths {
  private readonly matchers = new Map<string, Matcher | undefined>();

  constructor(private readonly files: Snapshot) {}

  /** The absolute paths that a bare request may stand for, best first. */
  candidates(request: string, directory: string): string[] {
    return this.matcherFor(directory)?.(request) ?? [];
  }

  private matcherFor(directory: string): Matcher | undefined {
    if (!this.matchers.has(directory)) {
      const names = ['tsconfig.json', 'jsconfig.json'];
      const file = names.map((name) => path.join(directory, name)).find((name) => this.files.isFile(name));
      const parent = path.dirname(directory);
      const inherited = (): Matcher | undefined => (parent === directory ? undefined : this.matcherFor(parent));
      this.matchers.set(directory, file ? this.read(file) : inherited());
    }
    return this.matchers.get(directory);
  }

  private read(file: string): Matcher | undefined {
    const { createPathsMatcher, parseTsconfig } = require('get-tsconfig') as typeof import('get-tsconfig');
    const reads = new Map<string, string>();
    try {
      return createPathsMatcher({ path: file, config: parseTsconfig(file, reads) }) ?? undefined;
    } catch {
      return undefined; // Its aliases then do not resolve, and imports that need them stay.
    } finally {
      // The keys of get-tsconfig's cache name each file of the `extends` chain, which the snapshot must watch.
      for (const key of reads.keys()) {
        const read = /^readFileSync:(.+):utf8$/.exec(key)?.[1];
        if (read) this.files.entry(read);
      }
    }
  }
}
