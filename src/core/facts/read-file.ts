import { withoutSpies } from '../files/builtins';
import type { Snapshot } from '../files/snapshot';
import { emptyFacts, UNREADABLE, type Facts } from './facts';
import type { Outline } from './outline';
import type { TextKind } from './read';
import { readRegularBarrel } from './regular-barrel';

/** A syntax tree takes up to a hundred times the memory of its text. Only a barrel is sparse enough to be this large. */
const MAX_BARREL_SIZE = 8_000_000;
export const MAX_OTHER_SIZE = 1_500_000;

/** `./read` loads Babel's parser, so it is required only for a file whose facts are not stored. */
let reader: typeof import('./read') | undefined;

function loadReader(): NonNullable<typeof reader> {
  reader ??= withoutSpies(() => require('./read') as typeof import('./read'));
  return reader;
}

const tooLarge = (): Facts => ({ ...emptyFacts('broken'), problem: 'is too large to look into' });

/** The facts of a code file on disk. */
export function readFileFacts(file: string, files: Snapshot): Facts {
  if (files.entry(file).size > MAX_BARREL_SIZE) return tooLarge();
  let text: string;
  try {
    text = files.text(file);
  } catch (error) {
    return { ...emptyFacts('broken'), problem: `${UNREADABLE}: ${(error as NodeJS.ErrnoException).code}` };
  }
  return readTextFacts(text, file);
}

export function readTextFacts(text: string, file: string, kind: TextKind = 'source'): Facts {
  const regular = readRegularBarrel(text);
  if (regular) return regular;
  // A barrel has a request every line or so. A bundle of the same size has few.
  const hasManyRequests = (): boolean =>
    (text.match(/(?:\bfrom|\brequire\()\s*['"]/g)?.length ?? 0) > text.length / 500;
  if (text.length > MAX_OTHER_SIZE && !hasManyRequests()) return tooLarge();
  return loadReader().readFacts(text, file, kind);
}

export const readFileOutline = (file: string, files: Snapshot): Outline =>
  loadReader().readOutline(files.text(file), file);
