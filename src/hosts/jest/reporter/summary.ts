import { count, explainReason, printable, type ShowPath } from '../../../messages/describe';
import { distinctSites, type TestRecord } from './records';

type Row = [label: string, amount: number];

/** The reporter's lines, with at most `top` barrels and as many kept imports. */
export function summarize(records: TestRecord[], show: ShowPath, top: number): string[] {
  if (records.length === 0) {
    return ['barrel-boost: no figures, as no test ran CommonJS under withBarrelBoost, the plugin or the transformer.'];
  }
  const barrels = totals(
    records.flatMap(({ avoided }) => avoided.map(([file, modules]): Row => [show(file), modules])),
  );
  const kept = totals(
    records.flatMap((record) =>
      record.kept.map(({ site: [file, source], reason, modules }): Row => [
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
    `barrel-boost: ${headline(records, isEverything ? 'waited' : 'rewritten')}`,
    ...section(`${isEverything ? 'Modules that waited' : 'Barrels'}, by module loads avoided:`, barrels),
    ...section(`Imports ${isEverything ? 'loaded on time' : 'kept'}, by module loads behind them:`, kept),
  ].map(printable);
}

export function figuresOf(records: TestRecord[]): { importsRewritten: number; loadsAvoided: number } {
  return {
    importsRewritten: distinctSites(records.flatMap(({ rewritten }) => rewritten)).length,
    loadsAvoided: records.flatMap(({ avoided }) => avoided).reduce((sum, [, modules]) => sum + modules, 0),
  };
}

function headline(records: TestRecord[], verb: string): string {
  const { importsRewritten, loadsAvoided } = figuresOf(records);
  const avoided = `${count(loadsAvoided, 'module load')} avoided in ${count(records.length, 'test file')}`;
  return `${count(importsRewritten, 'import')} ${verb}, ${avoided}`;
}

/** The sum for each key, largest first. */
function totals(entries: Row[]): Row[] {
  const sums = new Map<string, number>();
  for (const [key, amount] of entries) if (amount > 0) sums.set(key, (sums.get(key) ?? 0) + amount);
  return [...sums].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1));
}
