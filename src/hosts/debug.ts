import fs from 'node:fs';
import path from 'node:path';
import { toSlashes } from '../files/paths';
import type { Plan, Query } from '../plan/plan';
import type { Planner } from '../plan/planner';

/** Prints to the terminal if `DEBUG` lists barrel-boost. Jest would swallow or reorder what goes through `console`. */
export function debug(lines: () => string[]): void {
  if (!/(?:^|[\s,])(?:barrel-boost(?::?\*)?|\*)(?:$|[\s,])/.test(process.env.DEBUG ?? '')) return;
  const text = lines().map((line) => `barrel-boost ${line}\n`);
  try {
    fs.writeSync(2, text.join(''));
  } catch {
    // Standard error is closed or full.
  }
}

export function debugPlan(planner: Planner, file: string, { source }: Query, plan: Plan): void {
  if (plan.kind === 'keep' && plan.reason.code === 'not-a-barrel') return;
  debug(() => {
    const { describePlan } = require('../plan/describe') as typeof import('../plan/describe');
    const show = (target: string): string =>
      path.isAbsolute(target) ? toSlashes(path.relative(planner.project.settings.root, target)) : target;
    return [`${show(file)}: ${JSON.stringify(source)}`, ...describePlan(plan, show).map((line) => `  ${line}`)];
  });
}
