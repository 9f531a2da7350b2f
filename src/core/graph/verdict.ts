import { isData } from '../files/paths';
import { conductOf } from './conduct';
import { declaresEffect, isJudgedByCode, isVouchedFor } from './declared';
import type { Finding } from './loading/findings';
import { whyNoOutline } from './loading/outlines';
import { oncePerModule, type Module } from './module';

export type { CallName, Finding, ChainLink } from './loading/findings';

/** What a module's own code does as it loads. The modules that it imports have verdicts of their own. */
export type Verdict =
  /** `because` ends a sentence about the module. */
  | { kind: 'pure'; because: string }
  /** `unknown` is whatever was not followed to its end. A line of 0 stands for the whole file. */
  | ({ kind: 'effect' | 'unknown' } & Finding);

const pure = (because: string): Verdict => ({ kind: 'pure', because });

const at = (kind: 'effect' | 'unknown', { path }: Module, cause: string, line = 0): Verdict => ({
  kind,
  line,
  cause,
  chain: [{ file: path, line }],
});

export const verdictOf = oncePerModule((module): Verdict => {
  if (module.kind === 'missing') return at('unknown', module, 'cannot be found');
  if (module.isBuiltIn) return pure('is built into Node');
  if (module.kind === 'external') return at('unknown', module, 'is not a file that can be read');
  if (declaresEffect(module)) return at('effect', module, 'is listed under sideEffects');
  const manifest = module.package;
  if (manifest?.problem) {
    const file = module.project.pathFromRoot(manifest.manifestPath);
    return at('unknown', module, `belongs to ${file}, which ${manifest.problem}`);
  }
  if (isData(module.path)) return pure('is data or an asset');
  if (!isJudgedByCode(module))
    return pure(
      `is marked as pure by ${isVouchedFor(module) ? 'pureBarrels' : 'the sideEffects field of its package.json'}`,
    );

  const { format, effect, runsCode } = module.facts;
  if (format === 'opaque' || format === 'broken') return at('unknown', module, whyNoOutline(module) as string);
  if (effect)
    return at('effect', module, `has ${/^[aeiou]/.test(effect.kind) ? 'an' : 'a'} ${effect.kind}`, effect.line);
  if (!runsCode) return pure('only declares functions and values');
  const conduct = conductOf(module);
  const seen = conduct.effect ?? conduct.firstChange;
  if (seen) return { kind: 'effect', ...seen };
  return conduct.unknown
    ? { kind: 'unknown', ...conduct.unknown }
    : pure('changes nothing but the objects that it creates');
});

/** A finding as the end of a sentence about its module: "calls track, which cannot be followed, on line 3". */
export function describeFinding({ cause, line, chain }: Finding): string {
  if (line === 0) return cause;
  const through = chain.length > 1 ? chain[0]?.name : undefined;
  if (through) return `runs ${through} on line ${line}, and that ${cause}`;
  return `${cause}${cause.includes(',') ? ',' : ''} on line ${line}`;
}
