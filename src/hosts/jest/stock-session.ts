import type { Choices } from '../../settings/settings';
import type { Compiling, Session } from '../babel/session';
import { findProjectConfig } from './discover';
import { openJestWorkspace, variantOf } from './project';
import { writeProjectNote } from './runtime-link';
import { stockEpoch } from './stock-epoch';

/** The babel.config entry under stock babel-jest, which tells a plugin nothing of Jest's configuration. */
export function openStockJestSession(compiling: Compiling, choices: Choices): Session {
  const { file, babel } = compiling;
  const variant = variantOf(compiling, choices);
  const { config, isCertain } = findProjectConfig(babel.root, file);
  if (variant.mocks === 'exact') {
    const planner = openJestWorkspace({ config, choices, variant, file }).plannerFor(file);
    const note = { ...variant.compilation, choices: Object.keys(choices).length > 0 ? choices : undefined };
    return { file, planner, project: writeProjectNote(file, config.rootDir, note) };
  }

  const epoch = stockEpoch();
  const doubt = isCertain || choices.jestConfig ? undefined : "it is not clear which of Jest's configurations applies";
  const request = { config, choices, variant, file, refusal: epoch.refusal ?? doubt };
  const planner = openJestWorkspace(request).plannerFor(file);
  return { file, planner, finish: (questions) => epoch.record(request, planner, questions) };
}
