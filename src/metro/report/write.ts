import fs from 'node:fs';
import path from 'node:path';
import { cached } from '../../core/cache/process';
import { printable } from '../../core/messages/describe';
import { noticeOnce } from '../../core/messages/notice';
import type { Planners } from '../planners';
import type { Bundle } from '../served';
import { describeBundle } from './text';

/**
 * Writes a bundle's report to the file that the `report` option names, and tells whether it could. One command may
 * build several bundles, as `expo export` does one for each platform, and the file then has them all.
 */
export function writeReport(option: string, bundle: Bundle, planners: Planners): boolean {
  const file = path.resolve(planners.root, option);
  const reports = cached('metro reports', file, () => new Map<string, string>());
  const first = bundle.served[0];
  reports.set(
    JSON.stringify([bundle.entries, first?.target.id, first?.target.isServer]),
    describeBundle(bundle, planners),
  );
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, [...reports.values()].sort().join('\n'));
    return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    noticeOnce(printable(`the report cannot be written to ${file} (${code}). Give the report option another path.`));
    return false;
  }
}
