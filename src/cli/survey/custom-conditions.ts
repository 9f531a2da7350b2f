import type { Tsconfigs } from '../../core/resolve/tsconfig';
import { isInstalled, isRelative } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import type { Resolver } from '../../core/resolve/resolver';

/**
 * Lets tsconfig's `customConditions` lead to the source of a workspace package, whether or not it is built:
 *
 *     "exports": { ".": { "source": "./src/index.ts", "default": "./dist/index.js" } }
 *
 * An installed package is run from its build, whatever TypeScript reads, so the conditions do not count for it.
 */
export function withCustomConditions(create: (conditions: string[]) => Resolver, tsconfigs: Tsconfigs): Resolver {
  const plain = create([]);
  const byConditions = new Map<string, Resolver>();
  return {
    id: plain.id,
    resolve(request, importer, form) {
      const conditions = isRelative(request) ? [] : tsconfigs.customConditions(importer);
      if (conditions.length > 0) {
        const resolver = remember(byConditions, conditions.join(), () => create(conditions));
        const found = resolver.resolve(request, importer, form);
        if (found.kind === 'file' && !isInstalled(found.path)) return found;
      }
      return plain.resolve(request, importer, form);
    },
  };
}
