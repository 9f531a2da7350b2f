import { count, explainReason, printable, type ShowPath } from '../../core/messages/describe';
import { counted, estimate, loadsAvoidedIn } from './estimate';
import { distinctSites, type ReporterRecords } from './records';

type Row = [label: string, amount: number];

/** The reporter's lines, with at most `top` modules that waited, and as many imports that loaded on time. */
export function summarize(all: ReporterRecords, show: ShowPath, top: number): string[] {
  if (all.imports.length === 0) {
    return [
      'barrel-boost: no figures, as no module could load lazily: each test file ran without the plugin, or as a native ES module.',
    ];
  }
  const countedRuns = counted(all);
  const records = countedRuns.imports;
  const avoidedRows = totals(
    records.flatMap(({ avoided }) => avoided.map(([file, modules]): Row => [show(file), modules])),
  );
  const onTimeRows = totals(
    records.flatMap((record) =>
      record.onTime.map(({ site: [file, source], reason, modules }): Row => [
        `${show(file)}: ${JSON.stringify(source)}: ${explainReason(reason, show).why}`,
        modules,
      ]),
    ),
  );
  const section = (title: string, rows: Row[]): string[] => {
    const shown = rows.slice(0, top).map(([text, n]) => [n.toLocaleString('en-US'), text] as const);
    const width = shown[0]?.[0].length ?? 0;
    return shown.length === 0 ? [] : [`  ${title}`, ...shown.map(([n, text]) => `    ${n.padStart(width)}  ${text}`)];
  };
  const isEverything = records.some((record) => record.isEverything);
  return [
    `barrel-boost: ${headline(countedRuns)}`,
    `  ${describeSeconds(countedRuns)}`,
    ...section(`${isEverything ? 'Lazily loaded modules' : 'Barrels'}, by module loads avoided:`, avoidedRows),
    ...section('Imports loaded at once, by module loads behind them:', onTimeRows),
  ].map(printable);
}

/** The two figures of the first line, which `verify` gives too. */
export function figuresOf(records: ReporterRecords): { importsWaited: number; loadsAvoided: number } {
  return {
    importsWaited: distinctSites(records.imports.flatMap(({ waited }) => waited)).length,
    loadsAvoided: loadsAvoidedIn(records),
  };
}

function headline(records: ReporterRecords): string {
  const { importsWaited, loadsAvoided } = figuresOf(records);
  const avoided = `${count(loadsAvoided, 'module load')} avoided in ${count(records.imports.length, 'test file')}`;
  return `${count(importsWaited, 'import')} loaded lazily, ${avoided}`;
}

function describeSeconds(records: ReporterRecords): string {
  const { saved, own, discarded } = estimate(records);
  const spent = own + discarded;
  const seconds = (n: number): string => `${n.toFixed(1)} s`;
  const discards = records.discards.length;
  const part = discards > 0 ? ` (${seconds(discarded)} in ${count(discards, 'discarded first run')})` : '';
  const conclusion = spent > saved ? ', so this run was probably no faster' : '';
  return `Estimate: ${seconds(saved)} saved, ${seconds(spent)} spent${part}${conclusion}. To measure it: npx barrel-boost verify`;
}

/** The sum for each key, largest first. */
function totals(entries: Row[]): Row[] {
  const sums = new Map<string, number>();
  for (const [key, amount] of entries) if (amount > 0) sums.set(key, (sums.get(key) ?? 0) + amount);
  return [...sums].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1));
}
