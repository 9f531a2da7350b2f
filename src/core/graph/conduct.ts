import { withoutSpies } from '../files/builtins';
import { emptyConduct, type Conduct } from './loading/findings';
import { oncePerModule } from './module';
import type { Project } from './project';

const NOTHING = emptyConduct();

/** `graph/loading` has some twenty files. They are required on first use, since a warm start finds all answers stored. */
let loading: typeof import('./loading/load') | undefined;

const sharedByProject = new WeakMap<Project, Map<string, Conduct>>();

/**
 * Lets graphs with the same settings and packages follow each installed module once, by its path in `known`. `fix` builds
 * a graph for each round of its drafts, and those change no package.
 */
export function shareInstalledConducts(project: Project, known: Map<string, Conduct>): void {
  sharedByProject.set(project, known);
}

/**
 * What a module's code does while it loads. It is empty where the facts settle the verdict without running the outline:
 * the module only declares things, or has a statement that is plainly an effect, such as `window.a = 1`.
 */
export const conductOf = oncePerModule((module): Conduct => {
  const { runsCode, effect } = module.facts;
  if (!runsCode || effect) return NOTHING;
  const { conclusions } = module.project;
  const shared = module.isInstalled ? sharedByProject.get(module.project) : undefined;
  const known = conclusions?.get('conduct', module.path) ?? shared?.get(module.path);
  if (known) return known;
  loading ??= withoutSpies(() => require('./loading/load') as typeof import('./loading/load'));
  const { conduct } = loading.load(module);
  if (!conduct.isFault) conclusions?.set('conduct', module.path, conduct);
  shared?.set(module.path, conduct);
  return conduct;
});
