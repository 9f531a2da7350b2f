import { count } from '../../messages/describe';
import { groupByReason } from '../project/reasons';
import { nameOfCall, pureCallsFlags } from '../survey/unknown-calls';
import type { AuditedImport, Report } from './report';
import { barrelTable, headline, ofOwnBarrels, TOP } from './text';

/** A report of more lines than this gives way to the summary. */
export const SCREEN = 40;
const MOST_CHANGES = 4;
const MOST_CALLS = 3;
const MOST_WARNINGS = 3;

const needlessIn = (imports: AuditedImport[]): number => imports.reduce((sum, one) => sum + one.needlessModules, 0);
const sizeOf = (imports: AuditedImport[]): string =>
  `${count(imports.length, 'import')}, ${count(needlessIn(imports), 'needless module')}`;

/** The report on one screen: the costliest barrels, the few changes that would lift the most, and the totals. */
export function toSummary(report: Report): string[] {
  const { imports, ambiguous, cycles, effects, unread, warnings } = report;
  const changes = [...describeFix(imports), ...describeBlockers(imports), ...describeCalls(report)];
  const amounts = [
    [imports.length, 'import'],
    [ambiguous.length, 'ambiguous name'],
    [cycles.length, 'cycle'],
    [effects.length, 'side effect'],
    [unread.length, 'unread file'],
    [warnings.length > MOST_WARNINGS ? warnings.length : 0, 'warning'],
  ] as const;
  return [
    ...barrelTable(report, TOP),
    ...(changes.length > 0 ? ['The changes that would lift the most', ...changes.map((line) => `  ${line}`), ''] : []),
    ...warnings.slice(0, MOST_WARNINGS),
    headline(report),
    `Pass --all to list ${amounts.flatMap(([n, noun]) => (n > 0 ? count(n, noun) : [])).join(', ')}.`,
  ];
}

function describeFix(imports: AuditedImport[]): string[] {
  const fixable = imports.filter(({ reason }) => !reason);
  return fixable.length > 0 ? [`${sizeOf(fixable)}: run "barrel-boost fix"`] : [];
}

/** The reasons for which imports of the project's own barrels stay, the costliest first. */
function describeBlockers(imports: AuditedImport[]): string[] {
  return groupByReason(ofOwnBarrels(imports))
    .filter(([{ remedy }]) => remedy)
    .sort(([, a], [, b]) => needlessIn(b) - needlessIn(a))
    .slice(0, MOST_CHANGES)
    .flatMap(([{ why, remedy }, group]) => [
      `${sizeOf(group)}, as at ${group[0]?.file}:${group[0]?.line}`,
      `  kept: ${why}`,
      `  to lift this: ${remedy}`,
    ]);
}

function describeCalls({ unknownCalls }: Report): string[] {
  const calls = unknownCalls.slice(0, MOST_CALLS);
  if (calls.length === 0) return [];
  const named = calls.map((call) => `${nameOfCall(call)} (${count(call.imports, 'import')})`);
  return [`These may have side effects: ${named.join(', ')}`, `  if they have none: ${pureCallsFlags(calls)}`];
}
