import { conductOf } from '../../core/graph/conduct';
import { oncePerModule } from '../../core/graph/module';

/** Whether a module leaves the world as it is while it makes its imports. */
export const importsQuietly = oncePerModule((module): boolean => {
  if (!module.isOwn) return false;
  const { format, effect, isTestCode } = module.facts;
  return format === 'module' && !effect && !isTestCode && !conductOf(module).effect;
});
