import { isRelative } from '../../core/files/paths';
import type { Options } from '../../core/settings/options';
import { Failure } from '../command';
import { locate } from '../project/sources';

type PureCalls = NonNullable<Options['pureCalls']>;

/** Adds names to the entry for a package or a file. Without names the entry is `true`, which vouches for all of it. */
export function addPureCalls(entries: Map<string, PureCalls[string]>, from: string, names?: string[]): void {
  const known = entries.get(from) ?? [];
  entries.set(from, names === undefined || known === true ? true : [...known, ...names]);
}

/** Adds `--pure-calls yup` and `--pure-calls ./src/make.ts=make,wrap` to the project's `pureCalls` option. */
export function withPureCallsFlags(configured: PureCalls | undefined, flags: string[]): PureCalls | undefined {
  if (flags.length === 0) return configured;
  const all = new Map(Object.entries(configured ?? {}));
  for (const flag of flags) {
    const [, given, list] = /^([^=]+)(?:=([^=,]+(?:,[^=,]+)*))?$/.exec(flag) ?? [];
    if (given === undefined) {
      throw new Failure(
        `--pure-calls takes a package or a file, and maybe names, as in yup=object,string; not "${flag}".`,
      );
    }
    addPureCalls(all, isRelative(given) ? locate(given) : given, list?.split(','));
  }
  return Object.fromEntries(all);
}
