// Finds out which tool is running the babel.config entry. Each tool's code is loaded only under that tool.
import type { PluginObj } from '@babel/core';
import { createPlugin } from '../babel/plugin';
import { fs } from '../core/files/builtins';
import { isCode, isInstalled } from '../core/files/paths';
import { noticeOnce } from '../core/messages/notice';
import { findPlugin, METRO_PLUGIN_NAME } from '../core/rewrite/babel-options';
import type { BabelApi, Compiling, PluginHost } from '../core/rewrite/plugin-host';
import { validateOptions, type Options } from '../core/settings/options';
import { toChoices, type Choices } from '../core/settings/settings';
import { isOffByUser, OFF_PLUGIN_NAME } from '../core/settings/switch';
import { openForJestConfig } from '../jest/project';
import { openStockJestHost } from '../jest/stock-host';

export function barrelBoost(api: BabelApi, options?: Options): PluginObj {
  const choices = toChoices(validateOptions(options));
  let openHost = (compiling: Compiling): PluginHost | undefined => chooseHost(compiling, choices);
  // babel-loader must be known at once: Babel takes a file's dependencies only while it sets the plugin up.
  if (api.caller?.((caller) => caller?.name) === 'babel-loader') {
    const webpack = require('../babel/callers/webpack') as typeof import('../babel/callers/webpack');
    const dependencies = webpack.declareDependencies(api);
    openHost = (compiling) => webpack.openWebpackHost(compiling, choices, dependencies);
  }
  const plugin = createPlugin(api, openHost);
  return isOffByUser() ? { ...plugin, name: OFF_PLUGIN_NAME } : plugin;
}

function chooseHost(compiling: Compiling, choices: Choices): PluginHost | undefined {
  const { caller } = compiling.babel;
  // Our transformer brings its own copy of the plugin, which knows more.
  if (caller?.barrelBoost) return undefined;
  // Some presets have babel-jest call itself by another name.
  const isJest = caller?.name === 'babel-jest' || (!!caller && !!findPlugin(compiling.babel, 'jest-hoist'));
  // Jest's host reads the switch itself: both settings share the files that it compiles.
  if (!isJest && isOffByUser()) return undefined;
  if (!isJest && caller?.name === 'metro') return leaveToMetroWrapper(compiling);
  if (isJest || choices.mocks === 'exact') return openStockJestHost(compiling, choices);
  const { isVite, openViteHost } = require('../babel/callers/vite') as typeof import('../babel/callers/vite');
  if (isVite(compiling)) return openViteHost(compiling, choices);
  const { openPlainHost } = require('../babel/callers/plain') as typeof import('../babel/callers/plain');
  return openPlainHost(compiling, choices, choices.jestConfig && openForJestConfig);
}

/** Metro caches a file's output by that file's content alone, so any rewrite from here could outlive its barrel. */
function leaveToMetroWrapper({ babel, file }: Compiling): undefined {
  // Metro's own polyfills and assets, and Expo's virtual files, are compiled without the wrapper's plugin.
  if (isCode(file) && !isInstalled(file) && !findPlugin(babel, METRO_PLUGIN_NAME) && fs.existsSync(file)) {
    noticeOnce(
      "under Metro the babel.config entry leaves imports as written, as it cannot keep Metro's cache fresh. " +
        "To rewrite them, wrap metro.config.js in withBarrelBoost from 'babel-plugin-barrel-boost/metro'.",
    );
  }
  return undefined;
}
