import { findProjectConfig } from './config/discover';
import { debug } from '../core/messages/debug';
import type { Compiling, Marking, Session } from '../babel/session';
import type { Choices } from '../core/settings/settings';
import { openJestWorkspace, variantOf } from './project';
import { stockCacheKey } from './stock-cache-key';

/** For the plugin in babel.config.js under an unchanged babel-jest, which tells a plugin nothing of Jest's configuration. */
export function openStockJestSession(compiling: Compiling, choices: Choices): Session | Marking {
  const { file, babel } = compiling;
  const variant = variantOf(compiling, choices);
  if (!variant) return { mark: choices };
  const { config, isCertain, error } = findProjectConfig(babel.root, file);
  if (error) debug(() => [`Jest's configuration could not be read: ${error}`]);
  const cacheKey = stockCacheKey();
  const ambiguity =
    isCertain || choices.jestConfig ? undefined : "it is not clear which of Jest's configurations applies";
  const request = { config, choices, variant, file, refusal: cacheKey.refusal ?? ambiguity };
  const planner = openJestWorkspace(request).plannerFor(file);
  return { file, planner, finish: (questions) => cacheKey.record(request, planner, questions) };
}
