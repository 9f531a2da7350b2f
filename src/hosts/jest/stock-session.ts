import type { Choices } from '../../settings/settings';
import type { Compiling, Marking, Session } from '../../session/session';
import { findProjectConfig } from '../../config/jest/discover';
import { openJestWorkspace, variantOf } from './project';
import { stockEpoch } from './stock-epoch';

/** The babel.config entry under stock babel-jest, which tells a plugin nothing of Jest's configuration. */
export function openStockJestSession(compiling: Compiling, choices: Choices): Session | Marking {
  const { file, babel } = compiling;
  const variant = variantOf(compiling, choices);
  if (!variant) return { mark: choices };
  const { config, isCertain } = findProjectConfig(babel.root, file);
  const epoch = stockEpoch();
  const doubt = isCertain || choices.jestConfig ? undefined : "it is not clear which of Jest's configurations applies";
  const request = { config, choices, variant, file, refusal: epoch.refusal ?? doubt };
  const planner = openJestWorkspace(request).plannerFor(file);
  return { file, planner, finish: (questions) => epoch.record(request, planner, questions) };
}
