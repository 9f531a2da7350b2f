import type { Module } from '../../core/graph/module';
import { describeFinding, verdictOf, type CallName } from '../../core/graph/verdict';
import { addTo } from '../../core/files/remember';
import { count, explainReason, printable, showFrom, type ShowPath } from '../../core/messages/describe';
import { findLeftOut } from '../left-out';
import type { Planners } from '../planners';
import type { Bundle } from '../served';
import { findStayingBarrels, findUnknownGroups, type StayingBarrel, type UnknownGroup } from './findings';
import { Usage } from './usage';
import { whyLeftOut } from './safety';

const quote = JSON.stringify;
const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

/** The report of one release bundle. */
export function describeBundle(bundle: Bundle, planners: Planners): string {
  const show = showFrom(planners.root);
  const usage = new Usage(bundle, planners);
  const leftOut = findLeftOut(bundle, planners);
  const isInlined = bundle.served.some(({ options }) => options.inlineRequires);
  const byReason = new Map<string, string[]>();
  for (const [file, one] of leftOut) addTo(byReason, whyLeftOut(one, leftOut, isInlined, show), show(file));
  const reasons = [...byReason].sort(([a, first], [b, second]) => second.length - first.length || (a < b ? -1 : 1));

  const platform = bundle.served[0]?.options.platform;
  const title = `${bundle.entries.map(show).join(', ')}${platform ? ` for ${platform}` : ''}`;
  const lines = [
    `# ${title}: left out ${count(leftOut.size, 'module')}, and bundled ${count(bundle.modules.size, 'module')}`,
    ...section(
      'Kept for possible side effects',
      'These modules run code that could not be analysed. Mark a call as pure only if you know that it has no side effects.',
      findUnknownGroups(usage).map((group) => describeGroup(group, show)),
    ),
    ...section(
      'Barrels that were kept',
      'Each holds modules whose exports are never used. One module may be held by several barrels.',
      findStayingBarrels(usage).map((barrel) => describeBarrel(barrel, show)),
    ),
    ...section(
      'Left out',
      'Plain Metro would have bundled these.',
      reasons.map(([why, files]) => [`${count(files.length, 'module')}. Each ${why}:`, ...indent(files.sort())]),
    ),
  ];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

function section(title: string, introduction: string, entries: string[][]): string[] {
  return [
    '',
    `## ${title}`,
    '',
    entries.length > 0 ? introduction : 'None.',
    ...entries.flatMap((lines) => ['', ...lines]),
  ];
}

function describeGroup({ call, modules, cost }: UnknownGroup, show: ShowPath): string[] {
  const heading = call ? `pureCalls: ${optionFor(call)}` : 'No call to mark as pure';
  const lines = modules.map((module) => describeUnknown(module, show)).sort();
  return [`${heading}, holding ${count(cost, 'module')}:`, ...indent(lines)];
}

const optionFor = ({ from, name }: CallName): string =>
  `{ ${quote(from)}: ${name === undefined ? 'true' : quote([name])} }`;

function describeUnknown(module: Module, show: ShowPath): string {
  const verdict = verdictOf(module);
  if (verdict.kind === 'pure') return show(module.path);
  const end = verdict.chain.length > 1 ? verdict.chain.at(-1) : undefined;
  return `${show(module.path)} ${describeFinding(verdict)}${end ? ` (${show(end.file)}:${end.line})` : ''}`;
}

function describeBarrel({ barrel, importer, reason, cost }: StayingBarrel, show: ShowPath): string[] {
  const { why, remedy } = explainReason(reason, show);
  return [
    `${show(barrel.path)}, holding ${count(cost, 'module')}:`,
    ...indent([`kept for ${show(importer.path)}: ${why}`, ...(remedy ? [`hint: ${remedy}`] : [])]),
  ];
}
