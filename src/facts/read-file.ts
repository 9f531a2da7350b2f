import { withoutSpies } from '../files/builtins';
import type { Snapshot } from '../files/snapshot';
import { emptyFacts, type Facts } from './facts';
import type { Outline } from './outline';
import { readRegularBarrel } from './regular-barrel';

/** A syntax tree takes up to a hundred times the memory of its text. Only a barrel is sparse enough to be this large. */
const MAX_BARREL_SIZE = 8_000_000;
export const MAX_OTHER_SIZE = 1_500_000;

export const UNREADABLE = 'cannot be read';

/** It brings the parser, so it is loaded only on a miss: a warm start does without it. */
let reader: typeof import('./read') | undefined;

const loadReader = (): NonNullable<typeof reader> =>
  (reader ??= withoutSpies(() => require('./read') as typeof import('./read')));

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

export function readTextFacts(text: string, file: string): Facts {
  const regular = readRegularBarrel(text);
  if (regular) return regular;
  const hasManyRequests = (): boolean =>
    (text.match(/(?:\bfrom|\brequire\()\s*['"]/g)?.length ?? 0) > text.length / 500;
  if (text.length > MAX_OTHER_SIZE && !hasManyRequests()) return tooLarge();
  return loadReader().readFacts(text, file);
}

export const readFileOutline = (file: string, files: Snapshot): Outline =>
  loadReader().readOutline(files.textOrEmpty(file), file);
