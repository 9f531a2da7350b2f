import { firstObstacleBehind } from '../graph/effects';
import type { Module } from '../graph/module';
import { describeFinding, verdictOf, type CallName, type Verdict } from '../graph/verdict';

/** Turns an absolute path into the form in which people should read it. */
export type ShowPath = (file: string) => string;

/** A longer chain of calls is shown by its two ends. */
const LONGEST_CHAIN = 8;

/** The entry of the `pureCalls` option that marks a call as pure. */
const pureCallsEntry = ({ from, name }: CallName): string =>
  `pureCalls: { ${JSON.stringify(from)}: ${name === undefined ? 'true' : `[${JSON.stringify(name)}]`} }`;

/** "lib/a.js is pure: it only declares functions and values" */
export function describeVerdict(module: Module, show: ShowPath): string {
  const verdict = verdictOf(module);
  if (verdict.kind === 'pure') return `${show(module.path)} is pure: it ${verdict.because}`;
  return `${show(module.path)} ${verdict.kind === 'effect' ? 'has a side effect' : 'may have side effects'}: it ${describeFinding(verdict)}`;
}

/** The module whose verdict makes another load. Behind a package's entry, that may be any file which it loads. */
export function culpritFor(module: Module): Module {
  const isLookedBehind = module.project.policy.ships && module.isInstalled && verdictOf(module).kind === 'pure';
  return (isLookedBehind && firstObstacleBehind(module)?.module) || module;
}

/** The calls that lead to a verdict, a line each, and how to mark an unknown one as pure. None where there is no more to say. */
export function describeChain(verdict: Verdict, show: ShowPath): string[] {
  if (verdict.kind === 'pure') return [];
  const { chain, cause, call } = verdict;
  const links = chain.map(
    ({ file, line, name }) => `${show(file)}:${line} ${name === undefined ? cause : `runs ${name}`}`,
  );
  if (links.length > LONGEST_CHAIN) links.splice(3, links.length - 6, `(${links.length - 6} more calls)`);
  const remedy =
    verdict.kind === 'unknown' && call
      ? [`if that call has no side effects, mark it as pure with ${pureCallsEntry(call)}`]
      : [];
  return [...(chain.length > 1 ? links : []), ...remedy];
}

export function verdictToJson(module: Module, show: ShowPath): object {
  const verdict = verdictOf(module);
  const file = show(module.path);
  if (verdict.kind === 'pure') return { file, verdict: verdict.kind, because: verdict.because };
  const { kind, line, cause, chain, call } = verdict;
  return { file, verdict: kind, line, cause, chain: chain.map((link) => ({ ...link, file: show(link.file) })), call };
}
