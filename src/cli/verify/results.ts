// Reads the JSON that Jest writes, and that Vitest writes in the same shape.
import fs from 'node:fs';
import { remember } from '../../core/files/remember';
import type { CoverageMap } from './coverage';

interface TestResult {
  status: string;
  message?: string;
}

/** The name under which a file has a result when it fails as a whole, as when an import throws. */
export const WHOLE_FILE = '';

/** From a test's full name, or `WHOLE_FILE`, to its result. */
export type FileResults = Map<string, TestResult>;

export interface Results {
  files: Map<string, FileResults>;
  /** From a test file to the number of its stored snapshots that no test checked. */
  uncheckedSnapshots: Map<string, number>;
  coverage?: CoverageMap;
}

interface JestJson {
  testResults: {
    name: string;
    status: string;
    message: string;
    assertionResults: { fullName: string; status: string; failureMessages: string[] | null }[];
  }[];
  snapshot?: { uncheckedKeysByFile?: { filePath: string; keys: string[] }[] };
  coverageMap?: CoverageMap | null;
}

export function readResults(file: string): Results {
  const { testResults, snapshot, coverageMap } = JSON.parse(fs.readFileSync(file, 'utf8')) as JestJson;
  const files = new Map<string, FileResults>();
  for (const { name, status, message, assertionResults } of testResults) {
    // Several projects may run one file, and several tests may have one name.
    const results = remember(files, name, () => new Map<string, TestResult>());
    const add = (title: string, result: TestResult): void => {
      let key = title;
      for (let n = 2; results.has(key); n++) key = `${title} (${n})`;
      results.set(key, result);
    };
    const failsAsWhole = status === 'failed' && assertionResults.every((test) => test.status !== 'failed');
    if (failsAsWhole) results.set(WHOLE_FILE, { status, message });
    for (const test of assertionResults)
      add(test.fullName || '(no name)', { status: test.status, message: test.failureMessages?.[0] });
  }
  const unchecked = (snapshot?.uncheckedKeysByFile ?? []).map(({ filePath, keys }) => [filePath, keys.length] as const);
  return { files, uncheckedSnapshots: new Map(unchecked), coverage: coverageMap ?? undefined };
}
