import { fs, path } from '../../../files/builtins';
import type { Reason } from '../../../plan/plan';

export type ImportSite = [file: string, source: string];

/** What the rewrite did in one test file. Paths are absolute. */
export interface TestRecord {
  /** The project's root, from which globs in its options are read. */
  root: string;
  /** Every module could wait, not only those behind a barrel. */
  isEverything: boolean;
  /** The imports whose modules waited. */
  rewritten: ImportSite[];
  /** From each module that waited to the number of modules that never loaded. A module counts for one only. */
  avoided: [barrel: string, modules: number][];
  /** Those of the avoided modules that have code of their own, each after what it imports. Only `verify` asks. */
  skipped?: string[];
  /** The imports that loaded a barrel, with the number of modules behind it. */
  kept: { site: ImportSite; reason: Reason; modules: number }[];
}

export function writeRecord(folder: string, name: string, record: TestRecord): void {
  const file = path.join(folder, name);
  fs.writeFileSync(`${file}.tmp`, JSON.stringify(record));
  fs.renameSync(`${file}.tmp`, `${file}.json`);
}

export function readRecords(folder: string): TestRecord[] {
  const names = fs.readdirSync(folder).filter((name) => name.endsWith('.json'));
  return names.map((name) => JSON.parse(fs.readFileSync(path.join(folder, name), 'utf8')) as TestRecord);
}

export function distinctSites(sites: ImportSite[]): ImportSite[] {
  return [...new Map(sites.map((site) => [site.join('\0'), site])).values()];
}
