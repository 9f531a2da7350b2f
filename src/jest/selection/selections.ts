import { cached } from '../../core/cache/process';
import { restoreOptions } from '../config/command-line';
import { equip, wrappedRoot } from '../config/equip';
import type { Equipment } from '../config/jest-api';
import { addTo } from '../../core/files/remember';
import { currentOverrides, isSwitchedOff } from '../overrides';
import type { ImportGraph } from '../../selection/import-graph';
import type { Selection } from '../../selection/select';
import type { Context, Test } from './jest-run';

/** What was chosen for one project. */
export interface ProjectSelection extends Selection {
  graph: ImportGraph;
  /** When the files were read, as `Date.now()` gives it. */
  startedAt: number;
}

/** For each related test file that has been judged: its project's selection, or undefined where Jest's own stands. */
export const selections = (): WeakMap<Test, ProjectSelection | undefined> =>
  cached('selections of tests', '', () => new WeakMap());

/** Whether a test file is to run with nothing skipped. */
export const isWitness = (test: Test): boolean => !!selections().get(test)?.witnesses.has(test.path);

export function byProject(tests: Iterable<Test>): Map<Context, Test[]> {
  const groups = new Map<Context, Test[]>();
  for (const test of tests) addTo(groups, test.context, test);
  return groups;
}

/** Our settings for a project, if its test files are selected and recorded. Under `automock`, every import is a mock. */
export function selectingEquipment({ config }: Context): Equipment | undefined {
  if (isSwitchedOff() || currentOverrides() || config.automock) return undefined;
  const equipment = equip(restoreOptions(config), wrappedRoot().given).barrelBoost;
  return equipment?.select === false ? undefined : equipment;
}
