import { addTo } from '../../core/files/remember';
import { count, describeKept } from '../../core/messages/describe';
import { groupByReason } from '../project/reasons';
import { describeUnknownCalls } from '../survey/unknown-calls';
import { firstOf, indent } from '../terminal';
import { ownThenCostliest, type AuditedImport, type Report } from './report';

/** How many barrels, cycles and effects are called out. The JSON has them all. */
export const TOP = 10;

/** An import and what it becomes, as the lines of a diff. */
export const diffLinesOf = ({ text, replacement = '' }: AuditedImport): string[] => [
  ...text.split(/\r\n?|\n/).map((line) => `- ${line}`),
  ...replacement.split(/\r\n?|\n/).map((line) => `+ ${line}`),
];

/** Writes the first `most` items under a title and `head`. `hint` follows the count of the others. */
export type Section = <T>(
  title: string,
  items: T[],
  most: number,
  write: (item: T) => string | string[],
  head?: string[],
  hint?: string,
) => string[];

/** Those of the project's own barrels first. Then in the order of the files, or by cost if some must be left out. */
export function ordered(imports: AuditedImport[], limit: number): AuditedImport[] {
  if (imports.length > limit) return imports.toSorted(ownThenCostliest);
  return [...imports.filter(({ installed }) => !installed), ...imports.filter(({ installed }) => installed)];
}

export const ofOwnBarrels = (imports: AuditedImport[]): AuditedImport[] =>
  imports.filter(({ installed }) => !installed);

/** The imports of installed packages that stay, by their path, the commonest first. */
function keptByPackage(imports: AuditedImport[]): [string, AuditedImport[]][] {
  const bySource = new Map<string, AuditedImport[]>();
  for (const one of imports) if (one.installed && one.reason) addTo(bySource, one.source, one);
  return [...bySource].sort(([, a], [, b]) => b.length - a.length);
}

export function headline({ summary: { files, imports, fixable, needlessModules } }: Report): string {
  if (imports === 0) return `No import goes through a barrel in ${count(files, 'file')}.`;
  const cost = `costing ${count(needlessModules, 'needless module')}`;
  return `${count(imports, 'barrel import')} in ${count(files, 'file')}, ${cost}. ${fixable.toLocaleString('en-US')} can be made direct.`;
}

export const costOf = ({ needlessModules }: AuditedImport): string =>
  needlessModules > 0 ? ` (${count(needlessModules, 'needless module')})` : '';

/** The sections that every format has. `code` and `quote` mark what comes from the project. */
export function callOuts(
  report: Report,
  section: Section,
  limit: number,
  code: (text: string) => string,
  quote = code,
): string[] {
  const { ambiguous, cycles, effects, unread } = report;
  return [
    section('Ambiguous names', ambiguous, limit, ({ barrel, name, sources }) => {
      return `${code(barrel)}: ${quote(name)} comes from both ${sources.map(code).join(' and ')}`;
    }),
    section('Cycles through barrels', cycles, TOP, ({ modules, path }) => {
      return `${count(modules, 'module')}: ${path.map(code).join(' → ')}`;
    }),
    section('Side effects that direct imports must still load', effects, TOP, ({ file, why, imports, modules }) => {
      return `${code(`${file} ${why}`)} (${count(imports, 'import')}, ${count(modules, 'module')} each)`;
    }),
    section('Imports of installed packages that stay', keptByPackage(report.imports), limit, ([source, group]) => {
      const [[commonest] = []] = groupByReason(group);
      return `${quote(source)} (${count(group.length, 'import')}): ${code(commonest?.why ?? '')}`;
    }),
    section('Files that were not looked into', unread, limit, ({ file, why }) => code(`${file} ${why}`)),
  ].flat();
}

const section: Section = (title, items, most, write, head = [], hint = '') => {
  return items.length > 0 ? [title, ...indent([...head, ...firstOf(items, most, write, hint)]), ''] : [];
};

export function barrelTable({ barrels }: Report, limit: number): string[] {
  const row = (cells: (string | number)[], file: string): string =>
    [...cells.map((cell) => cell.toLocaleString('en-US').padStart(8)), file].join('  ');
  return section(
    'Barrels, by the needless modules that they cost their importers',
    barrels,
    limit,
    (barrel) => row([barrel.needlessModules, barrel.imports, barrel.modules], barrel.file),
    [row(['needless', 'imports', 'loads'], 'barrel')],
    ` of ${count(barrels.length, 'barrel')}; --limit ${barrels.length} lists them all`,
  );
}

export function toText(report: Report, limit: number, barrelLimit: number): string[] {
  const { imports, warnings, summary } = report;
  const fixable = imports.filter(({ reason }) => !reason);
  return [
    ...barrelTable(report, barrelLimit),
    ...section('Imports that can be direct', ordered(fixable, limit), limit, (one) => [
      `${one.file}:${one.line}${costOf(one)}`,
      ...indent(diffLinesOf(one)),
    ]),
    ...section('Imports that stay', groupByReason(ofOwnBarrels(imports)), limit, ([reason, group]) => {
      const place = (one: AuditedImport): string =>
        `${one.file}:${one.line}: ${JSON.stringify(one.source)}${costOf(one)}`;
      return [...describeKept(reason), ...indent(firstOf(ordered(group, limit), limit, place))];
    }),
    ...callOuts(report, section, Infinity, String, JSON.stringify),
    ...describeUnknownCalls(report.unknownCalls),
    ...warnings,
    headline(report) + (summary.fixable > 0 ? ' "barrel-boost fix" does that.' : ''),
  ];
}
