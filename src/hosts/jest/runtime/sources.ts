import { cached } from '../../../cache/process';
import { isInstalled } from '../../../files/paths';
import { readEntry } from '../../../files/snapshot';
import { intercept } from './intercept';
import type { Internals } from './internals';

/** Jest reads each installed file anew for each test file. Asking whether it has changed takes a fifth as long. */
export function shareSources({ readFile }: Internals): void {
  const sources = cached('sources', '', () => new Map<string, { stamp: string; text: unknown }>());
  /** Within one test file Jest keeps the first text that it has read. */
  const texts = new Map<string, unknown>();
  intercept(...readFile, (original, file: string) => {
    if (!isInstalled(file)) return original(file);
    if (texts.has(file)) return texts.get(file);
    const { kind, stamp } = readEntry(file);
    const known = sources.get(file);
    const text = stamp && known?.stamp === stamp ? known.text : original(file);
    if (kind === 'file' && stamp) sources.set(file, { stamp, text });
    texts.set(file, text);
    return text;
  });
}
