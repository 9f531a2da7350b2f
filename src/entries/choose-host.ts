import type { PluginObj } from '@babel/core';
import { findPlugin, METRO_PLUGIN_NAME } from '../babel/compilation';
import { fs } from '../core/files/builtins';
import { isCode, isInstalled } from '../core/files/paths';
import { openPlainSession } from '../babel/callers/plain';
import { isVite, openViteSession } from '../babel/callers/vite';
import { declareDependencies, openWebpackSession } from '../babel/callers/webpack';
import { openStockJestSession } from '../jest/stock-session';
import { noticeOnce } from '../core/messages/notice';
import type { Compiling, Marking, Session } from '../babel/session';
import { createPluginObject, type BabelApi } from '../babel/visitor';
import { validateOptions, type Options } from '../core/settings/options';
import { toChoices, type Choices } from '../core/settings/settings';
import { isOffByUser, OFF_PLUGIN_NAME } from '../core/settings/switch';

/** The babel.config entry. It finds out which host is running it. */
export function barrelBoost(api: BabelApi, options?: Options): PluginObj {
  const choices = toChoices(validateOptions(options));
  const dependencies = declareDependencies(api);
  const plugin = createPluginObject(api, (compiling) =>
    dependencies ? openWebpackSession(compiling, choices, dependencies) : openSession(compiling, choices),
  );
  return isOffByUser() ? { ...plugin, name: OFF_PLUGIN_NAME } : plugin;
}

function openSession(compiling: Compiling, choices: Choices): Session | Marking | undefined {
  const { caller } = compiling.babel;
  // Our transformer brings its own copy of the plugin, which knows more.
  if (caller?.barrelBoost) return undefined;
  // Some presets have babel-jest call itself by another name.
  const isJest = caller?.name === 'babel-jest' || (!!caller && !!findPlugin(compiling.babel, 'jest-hoist'));
  // Jest's session reads the switch itself: both settings share the files that it compiles.
  if (!isJest && isOffByUser()) return undefined;
  if (!isJest && caller?.name === 'metro') return leaveToMetroWrapper(compiling);
  if (isJest || choices.mocks === 'exact') return openStockJestSession(compiling, choices);
  if (isVite(compiling)) return openViteSession(compiling, choices);
  return openPlainSession(compiling, choices);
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
