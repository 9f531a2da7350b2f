import { cached } from '../../../cache/process';
import { fs } from '../../../files/builtins';
import { isInstalled } from '../../../files/paths';
import { readEntry, type Entry } from '../../../files/snapshot';
import { intercept, type Internals } from './internals';

/** Jest reads each installed file anew for each test file. Asking whether it has changed takes a fifth as long. */
export function shareSources({ readFile }: Internals): void {
  const sources = cached('sources', '', () => new Map<string, { stamp: string; text: string }>());
  intercept(...readFile, (original, file: string) => {
    const { kind, stamp } = isInstalled(file) ? readEntry(file) : ({} as Partial<Entry>);
    if (kind !== 'file' || !stamp) return original(file);
    try {
      if (sources.get(file)?.stamp !== stamp) sources.set(file, { stamp, text: fs.readFileSync(file, 'utf8') });
      return sources.get(file)?.text;
    } catch {
      return original(file); // Jest says why.
    }
  });
}
