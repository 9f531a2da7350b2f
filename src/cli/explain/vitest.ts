import fs from 'node:fs';
import path from 'node:path';
import { planUnderVitest } from '../../hosts/vite/explain';
import type { Planner } from '../../plan/planner';
import { Failure } from '../command';

/** The planner of the project's own Vitest, or undefined where its configuration does not have our plugin. */
export async function vitestPlannerFor(root: string, file: string): Promise<Planner | undefined> {
  // Starting Vitest takes seconds, so it is asked only where there is a configuration for it.
  const config = fs.readdirSync(root).find((name) => /^vite(st)?\.config\.[cm]?[jt]s$/.test(name));
  if (!config) return undefined;
  try {
    return await planUnderVitest(root, file);
  } catch (error) {
    const cause = (error as Error).message;
    throw new Failure(`Vitest cannot start with ${path.join(root, config)}. Mend it, or pass --no-config.\n${cause}`);
  }
}
