import { count, printable } from '../../core/messages/describe';
import { groupByReason } from '../project/reasons';
import { nameOfCall } from '../survey/unknown-calls';
import { indent } from '../terminal';
import type { Report } from './report';
import { callOuts, costOf, diffLinesOf, headline, ofOwnBarrels, ordered, type Section } from './text';

/** A run of backticks that is longer than any in `text`. */
function fenceFor(text: string, shortest: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), shortest));
}

/** Text that Markdown shows as it is, and that mentions or links nothing. */
function code(raw: string): string {
  const text = printable(raw);
  const fence = fenceFor(text, 1);
  return /^[` ]|[` ]$/.test(text) ? `${fence} ${text} ${fence}` : fence + text + fence;
}

/** A table is cut at each bar before code is looked for, and how `\|` is then read differs, so HTML serves there. */
function cell(raw: string): string {
  if (!raw.includes('|')) return code(raw);
  return `<code>${printable(raw).replace(/[^\p{L}\p{N}/. -]/gu, (character) => `&#${character.codePointAt(0)};`)}</code>`;
}

export function toMarkdown(report: Report, limit: number, barrelLimit: number): string[] {
  const { barrels, imports, warnings } = report;
  const section: Section = (title, items, most, write, head = []) => {
    const [lines, more] = [items.slice(0, most).flatMap((item) => write(item)), items.length - most];
    const rest = more > 0 ? ['', `And ${more.toLocaleString('en-US')} more.`] : [];
    return lines.length > 0 ? ['', `### ${title}`, '', ...head, ...lines, ...rest] : [];
  };
  const fixable = imports.filter(({ reason }) => !reason);
  return [
    '## Barrel audit',
    '',
    headline(report),
    ...warnings.flatMap((warning) => ['', `> ${code(warning)}`]),
    ...section(
      'Barrels',
      barrels,
      barrelLimit,
      ({ file, needlessModules, imports: n, modules }) => `| ${cell(file)} | ${needlessModules} | ${n} | ${modules} |`,
      ['| Barrel | Needless modules | Imports | Modules loaded |', '| --- | ---: | ---: | ---: |'],
    ),
    ...section('Imports that can be direct', ordered(fixable, limit), limit, (one) => {
      const fence = fenceFor(`${one.text}\n${one.replacement}`, 3);
      return [
        `- ${code(`${one.file}:${one.line}`)}${costOf(one)}`,
        ...indent([`${fence}diff`, ...diffLinesOf(one), fence]),
      ];
    }),
    ...section(
      'Imports that stay',
      groupByReason(ofOwnBarrels(imports)),
      limit,
      ([{ why, remedy }, [first, ...others]]) => {
        const more = others.length > 0 ? ` and ${others.length} more` : '';
        return `- ${code(`${first?.file}:${first?.line}`)}${more}: ${code(why)}${remedy ? `. Hint: ${code(remedy)}` : ''}`;
      },
    ),
    ...section(
      'Calls that may have side effects, which `pureCalls` can mark as pure',
      report.unknownCalls,
      limit,
      (call) => {
        return `- ${code(nameOfCall(call))}: ${count(call.imports, 'import')}`;
      },
    ),
    ...callOuts(
      report,
      (title, items, most, write) => section(title, items, most, (item) => `- ${write(item)}`),
      limit,
      code,
    ),
  ];
}
