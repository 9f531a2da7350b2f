import { cached } from '../cache/process';
import type { Plan, Query } from '../plan/plan';
import type { Planner } from '../plan/planner';
import { writeToTerminal } from './notice';

export const isDebugging = (): boolean =>
  /(?:^|[\s,])(?:barrel-boost(?::?\*)?|\*)(?:$|[\s,])/.test(process.env.DEBUG ?? '');

/** Prints to the terminal if `DEBUG` lists barrel-boost. */
export function debug(lines: () => string[]): void {
  if (isDebugging()) writeToTerminal(lines().reduce((text, line) => `${text}barrel-boost ${line}\n`, ''));
}

/** Prints the lines that `explain` has for an import, unless they are the last that this process printed for it. */
export function debugImport(planner: Planner, file: string, { source, names }: Query, plan: Plan): void {
  if (!isDebugging() || (plan.kind === 'keep' && plan.reason.code === 'not-a-barrel')) return;
  const { describePlan, printable, showFrom } = require('./describe') as typeof import('./describe');
  const show = showFrom(planner.project.settings.root);
  const lines = describePlan(plan, show, planner.project).map((line) => `  ${line}`);
  const printed = cached('debug lines', JSON.stringify([file, source, names]), () => ({ text: '' }));
  if (printed.text === lines.join('\n')) return;
  printed.text = lines.join('\n');
  debug(() => [`${show(file)}: ${JSON.stringify(source)}`, ...lines].map(printable));
}
