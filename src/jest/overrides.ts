import { cached } from '../core/cache/process';
import { fs } from '../core/files/builtins';
import type { Choices, Settings, StoredRegExp } from '../core/settings/settings';
import { isOffByUser } from '../core/settings/switch';

/** How `barrel-boost verify` wants one run of Jest to differ from what the project configures. */
export interface Overrides {
  /** Nothing is rewritten. */
  isOff?: boolean;
  /** More globs for the `sideEffects` option. */
  sideEffects?: string[];
  /** Imports that stay as written. */
  kept?: [file: string, source: string][];
  /** The run has caches of its own. Fixed output needs that for `kept`, which does not reach its cache key. */
  isCold?: boolean;
}

/** Names the JSON file with the overrides. */
export const OVERRIDES_VARIABLE = 'BARREL_BOOST_OVERRIDES';
/** Names the folder in which each test file leaves a record of its imports, for `verify` or the reporter. */
export const RECORD_VARIABLE = 'BARREL_BOOST_RECORDS';

export function currentOverrides(): Overrides | undefined {
  const file = process.env[OVERRIDES_VARIABLE];
  return file ? cached('overrides', file, () => JSON.parse(fs.readFileSync(file, 'utf8')) as Overrides) : undefined;
}

/** Whether this run is to be plain Jest: the user says so with `BARREL_BOOST=off`, or `verify` does. */
export const isSwitchedOff = (): boolean => isOffByUser() || !!currentOverrides()?.isOff;

/** The options, with the `sideEffects` globs that `verify` adds for this run. */
export function withMoreEffects(choices: Choices): Choices {
  const more = currentOverrides()?.sideEffects;
  return more ? { ...choices, sideEffects: [...(choices.sideEffects ?? []), ...more] } : choices;
}

/** The entry of `importIgnorePatterns` that matches one import path and no other. */
export const patternFor = (source: string): string => `^${source.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}$`;

/** Settings for output that is fixed at compile time. There an import can be kept only by its path. */
export function withOverrides(settings: Settings): Settings {
  const overrides = currentOverrides();
  if (isSwitchedOff()) return { ...settings, refusal: 'barrel-boost is switched off for this run' };
  if (!overrides) return settings;
  const choices = withMoreEffects(settings.choices);
  if (!overrides.kept) return { ...settings, choices };
  const kept = overrides.kept.map(([, source]): StoredRegExp => [patternFor(source), '']);
  const importIgnorePatterns = [...(choices.importIgnorePatterns ?? []), ...kept];
  return { ...settings, choices: { ...choices, importIgnorePatterns } };
}
