import { moduleAt } from '../../core/graph/module';
import { describeCycle, placeOfImport } from '../../core/messages/cycles';
import { count, explainReason, printable, showFrom, type ShowPath } from '../../core/messages/describe';
import type { KeptBarrel, Tally } from './tally';

const MOST_LISTED = 3;
/** A barrel with fewer modules behind it is not worth a user's time. */
const FEWEST_LOADS = 10;

/** The lines at the end of a run: what was skipped, and the barrels that loaded whole at the greatest cost. */
export function summarize(tally: Tally, root: string): string[] {
  const { written, ran, packages } = tally.countLoads();
  const percent = Math.round((100 * (written - ran)) / written);
  const skipped = [
    ...(ran < written ? [`skipped about ${count(written - ran, 'load')} of your modules (${percent}%)`] : []),
    ...(packages.size > 0 ? [`bypassed the barrels of ${count(packages.size, 'package')}`] : []),
  ];
  const costly = tally.keptBarrels().filter(([loads]) => loads >= FEWEST_LOADS);
  return [
    skipped.length > 0 ? `${skipped.join(', and ')}.` : 'nothing was skipped.',
    ...costly.slice(0, MOST_LISTED).flatMap(([loads, kept]) => describeKept(loads, kept, showFrom(root))),
  ].map(printable);
}

function describeKept(loads: number, { barrel, reason, importer, tests }: KeptBarrel, show: ShowPath): string[] {
  const cycle = reason.code === 'cycle' ? describeCycle(moduleAt(barrel.project, reason.file), show) : undefined;
  const { why, remedy } = cycle ?? explainReason(reason, show);
  const edge = importer.edges.find(({ target }) => target === barrel);
  const place = edge ? placeOfImport(edge, show) : show(importer.path);
  return [
    `  ${show(barrel.path)} loaded whole in ${count(tests.size, 'test file')} (${count(loads, 'module load')}), such as for ${place}`,
    `    because ${why}`,
    ...(remedy ? [`    hint: ${remedy}`] : []),
  ];
}
