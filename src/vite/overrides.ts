import fs from 'node:fs';
import { cached } from '../core/cache/process';
import type { Choices } from '../core/settings/settings';
import { isOffByUser } from '../core/settings/switch';

/** How `barrel-boost verify` wants one run to differ from what the project configures. */
interface Overrides {
  isOff?: boolean;
  /** More globs for the option of this name. */
  sideEffects?: string[];
  /** Imports that stay as written. */
  kept?: [file: string, source: string][];
}

function currentOverrides(): Overrides {
  const file = process.env.BARREL_BOOST_OVERRIDES;
  return file ? cached('overrides', file, () => JSON.parse(fs.readFileSync(file, 'utf8')) as Overrides) : {};
}

export const isSwitchedOff = (): boolean => isOffByUser() || !!currentOverrides().isOff;

export function withMoreEffects(choices: Choices): Choices {
  const more = currentOverrides().sideEffects;
  return more ? { ...choices, sideEffects: [...(choices.sideEffects ?? []), ...more] } : choices;
}

/** The paths, as a file writes them, whose imports `verify` wants left alone. */
export const keptSourcesOf = (file: string): string[] =>
  (currentOverrides().kept ?? []).filter(([importer]) => importer === file).map(([, source]) => source);

/** One import of a barrel that was passed in a test file. `skipped` has the project's files behind the barrel. */
interface Skipped {
  test: string;
  importer: string;
  barrel: string;
  skipped: string[];
}

/** Tells `verify` which files may have been skipped, if it asks. */
export function recordSkipped(describe: () => Skipped): void {
  const file = process.env.BARREL_BOOST_SKIPPED;
  if (file) fs.appendFileSync(file, `${JSON.stringify(describe())}\n`);
}
