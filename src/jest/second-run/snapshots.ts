// Only a run with nothing skipped writes snapshots. So a file that is about to write one gets no first run.
import type { ProjectConfig } from '../config/jest-api';
import { fs, path } from '../../core/files/builtins';
import { jestMajorVersion, requireFromJest } from '../resolve/jest-packages';

/** A matcher that stores its snapshot in a file, or an inline one that has no snapshot yet. */
const SNAPSHOT_CALL = /\.to(?:Match|ThrowErrorMatching)(?:Snapshot\s*\(|InlineSnapshot\s*\(\s*\))/g;

export const countSnapshotCalls = (testText: string): number => testText.match(SNAPSHOT_CALL)?.length ?? 0;

/** Resolves to the function that counts a test file's stored snapshots. Those under a header that Jest would replace count as none. */
export async function storedSnapshotCounter(config: ProjectConfig): Promise<(testPath: string) => number> {
  const snapshotPathOf = await snapshotLocator(config);
  return (testPath) => {
    try {
      const text = fs.readFileSync(snapshotPathOf(testPath), 'utf8');
      return hasCurrentHeader(text, config) ? (text.match(/^exports\[`/gm)?.length ?? 0) : 0;
    } catch {
      return 0;
    }
  };
}

/** Jest 30 replaces the header of earlier versions, whose link goes to goo.gl. */
function hasCurrentHeader(text: string, { rootDir }: ProjectConfig): boolean {
  const link = /^\/\/ Jest Snapshot v1, (\S+)/.exec(text)?.[1];
  return link !== undefined && (!link.includes('goo.gl') || jestMajorVersion(rootDir) < 30);
}

async function snapshotLocator(config: ProjectConfig): Promise<(testPath: string) => string> {
  if (!config.snapshotResolver) {
    return (testPath) => path.join(path.dirname(testPath), '__snapshots__', `${path.basename(testPath)}.snap`);
  }
  const { buildSnapshotResolver } = requireFromJest('jest-snapshot', config.rootDir) as {
    buildSnapshotResolver(config: ProjectConfig): Promise<{ resolveSnapshotPath(testPath: string): string }>;
  };
  // Jest reports a resolver that does not load, once for each test file.
  const resolver = await buildSnapshotResolver(config).catch(() => undefined);
  return (testPath) => resolver?.resolveSnapshotPath(testPath) ?? '';
}
