import type { PluginObj } from '@babel/core';
import { validateOptions, type Options } from '../../settings/options';
import { toChoices, type Choices } from '../../settings/settings';
import { openStockJestSession } from '../jest/stock-session';
import { findPlugin } from './compilation';
import { openPlainSession } from './plain-session';
import type { Compiling, Session } from './session';
import { createPluginObject, type BabelApi } from './visitor';

/** The babel.config entry. It finds out which host is running it. */
export function barrelBoost(api: BabelApi, options?: Options): PluginObj {
  const choices = toChoices(validateOptions(options));
  return createPluginObject(api, (compiling) => openSession(compiling, choices));
}

function openSession(compiling: Compiling, choices: Choices): Session | undefined {
  const { caller } = compiling.babel;
  // Our transformer brings its own copy of the plugin, which knows more.
  if (caller?.barrelBoost) return undefined;
  // Some presets have babel-jest call itself by another name.
  const isJest = caller?.name === 'babel-jest' || (!!caller && !!findPlugin(compiling.babel, 'jest-hoist'));
  if (isJest || choices.mocks === 'exact') return openStockJestSession(compiling, choices);
  return openPlainSession(compiling, choices);
}
