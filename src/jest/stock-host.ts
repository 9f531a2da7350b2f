import { withoutSpies } from '../core/files/builtins';
import { debug } from '../core/messages/debug';
import { planningHost } from '../core/rewrite/answers';
import type { Compiling, PluginHost } from '../core/rewrite/plugin-host';
import type { Choices } from '../core/settings/settings';
import { markingHost } from './marker';
import { openJestWorkspace, variantOf } from './project';
import { stockCacheKey } from './stock-cache-key';

/** For the plugin in babel.config.js under an unchanged babel-jest, which tells a plugin nothing of Jest's configuration. */
export function openStockJestHost(compiling: Compiling, choices: Choices): PluginHost {
  const { file, babel } = compiling;
  const variant = variantOf(compiling, choices);
  if (!variant) return markingHost(choices);
  const { findProjectConfig } = withoutSpies(() => require('./config/discover') as typeof import('./config/discover'));
  const { config, isCertain, error } = findProjectConfig(babel.root, file);
  if (error) debug(() => [`Jest's configuration could not be read: ${error}`]);
  const cacheKey = stockCacheKey();
  const ambiguity =
    isCertain || choices.jestConfig ? undefined : "it is not clear which of Jest's configurations applies";
  const request = { config, choices, variant, file, refusal: cacheKey.refusal ?? ambiguity };
  const planner = openJestWorkspace(request).plannerFor(file);
  return planningHost(planner, file, (queries) => cacheKey.record(request, planner, queries));
}
