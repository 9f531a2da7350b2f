import { isRelative } from '../../files/paths';
import type { Options } from '../../settings/options';
import { Failure } from '../command';
import { locate } from '../project/sources';

export type PureCalls = NonNullable<Options['pureCalls']>;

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
    const from = isRelative(given) ? locate(given) : given;
    const known = all.get(from) ?? [];
    all.set(from, list === undefined || known === true || [...known, ...list.split(',')]);
  }
  return Object.fromEntries(all);
}
