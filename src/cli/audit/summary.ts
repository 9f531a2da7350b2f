import { addTo } from '../../core/files/remember';
import { count, describeKept } from '../../core/messages/describe';
import { nameOfCall, pureCallsFlags } from '../survey/unknown-calls';
import { indent } from '../terminal';
import { needlessIn, ownThenCostliest, type AuditedImport, type Report } from './report';
import { barrelTable, headline, ofOwnBarrels, TOP } from './text';

/** A report of more lines than this gives way to the summary. */
export const SCREEN = 40;
const MOST_CHANGES = 4;
const MOST_CALLS = 3;
const MOST_WARNINGS = 3;

const sizeOf = (imports: AuditedImport[]): string =>
  `${count(imports.length, 'import')}, ${count(needlessIn(imports), 'needless module')}`;

/** The report on one screen: the costliest barrels, the few changes that would save the most, and the totals. */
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
    ...(changes.length > 0 ? ['The changes that would save the most', ...indent(changes), ''] : []),
    ...warnings.slice(0, MOST_WARNINGS),
    headline(report),
    `Pass --all to list ${amounts.flatMap(([n, noun]) => (n > 0 ? count(n, noun) : [])).join(', ')}.`,
  ];
}

function describeFix(imports: AuditedImport[]): string[] {
  const fixable = imports.filter(({ reason }) => !reason);
  return fixable.length > 0 ? [`${sizeOf(fixable)}: run "barrel-boost fix"`] : [];
}

/** What keeps imports of the project's own barrels, the costliest first, each shown by its costliest import. */
function describeBlockers(imports: AuditedImport[]): string[] {
  const byChange = new Map<string, AuditedImport[]>();
  for (const one of ofOwnBarrels(imports).sort(ownThenCostliest)) {
    const { why = '', remedy } = one.reason ?? {};
    // One flag lifts all that it is the remedy for, whichever sheet or mock is in the way.
    if (remedy) addTo(byChange, /--ignore-style-order|--move-mocks/.exec(remedy)?.[0] ?? why, one);
  }
  return [...byChange.values()]
    .sort((a, b) => needlessIn(b) - needlessIn(a))
    .slice(0, MOST_CHANGES)
    .flatMap((group) => {
      const { file, line, reason } = group[0] as Required<AuditedImport>;
      return [`${sizeOf(group)}, as at ${file}:${line}`, ...indent(describeKept(reason))];
    });
}

function describeCalls({ unknownCalls }: Report): string[] {
  const calls = unknownCalls.slice(0, MOST_CALLS);
  if (calls.length === 0) return [];
  const named = calls.map((call) => `${nameOfCall(call)} (${count(call.imports, 'import')})`);
  return [`These may have side effects: ${named.join(', ')}`, `  if they have none: ${pureCallsFlags(calls)}`];
}
