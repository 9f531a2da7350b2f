import { withoutSpies } from '../files/builtins';
import { emptyConduct, type Conduct } from './loading/findings';
import { oncePerModule } from './module';

const NOTHING = emptyConduct();

/** `graph/loading` has some twenty files. They are required on first use, since a warm start finds all answers stored. */
let loading: typeof import('./loading/load') | undefined;

/**
 * What a module's code does while it loads. It is empty where the facts settle the verdict without running the outline:
 * the module only declares things, or has a statement that is plainly an effect, such as `window.a = 1`.
 */
export const conductOf = oncePerModule((module): Conduct => {
  const { runsCode, effect } = module.facts;
  if (!runsCode || effect) return NOTHING;
  const { conclusions } = module.project;
  const known = conclusions?.get('conduct', module.path);
  if (known) return known;
  loading ??= withoutSpies(() => require('./loading/load') as typeof import('./loading/load'));
  const { conduct } = loading.load(module);
  if (!conduct.isFault) conclusions?.set('conduct', module.path, conduct);
  return conduct;
});
