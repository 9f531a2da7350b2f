import { stripVTControlCharacters } from 'node:util';
import { WHOLE_FILE, type FileResults } from './results';

export interface TestDifference {
  /** Absent where the file failed as a whole, as when an import throws. */
  name?: string;
  /** Jest's status, or `absent`. */
  without: string;
  with: string;
  /** The first line of the failure. */
  message?: string;
}

export function compare(plain: FileResults = new Map(), boosted: FileResults = new Map()): TestDifference[] {
  // A file that does not load has no tests to list.
  const names =
    plain.has(WHOLE_FILE) !== boosted.has(WHOLE_FILE)
      ? [WHOLE_FILE]
      : [...new Set([...plain.keys(), ...boosted.keys()])];
  return names.flatMap((name) => {
    const [before, after] = [plain.get(name), boosted.get(name)];
    if (before?.status === after?.status) return [];
    const otherwise = name === WHOLE_FILE ? 'loaded' : 'absent';
    const lines = stripVTControlCharacters(after?.message ?? before?.message ?? '').split('\n');
    const message = lines.map((line) => line.trim()).find((line) => line && !line.startsWith('●'));
    return { name: name || undefined, without: before?.status ?? otherwise, with: after?.status ?? otherwise, message };
  });
}
