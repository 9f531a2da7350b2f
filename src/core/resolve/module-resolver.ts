import { withoutSpies } from '../files/builtins';
import { isInstalled } from '../files/paths';
import type { Compilation } from '../settings/settings';
import { MISSING, type Resolver } from './resolver';

type ResolvePath = (request: string, importer: string, options: object) => string | null | undefined;

/** Applies babel-plugin-module-resolver to each request first, as Babel will when it compiles the importer. */
export function withModuleResolver(host: Resolver, given: Compilation['moduleResolver'], root: string): Resolver {
  if (!given) return host;
  let rewrite: ((request: string, importer: string) => string) | undefined;
  const compile = (request: string, importer: string): string => {
    if (isInstalled(importer)) return request;
    return withoutSpies(() => {
      rewrite ??= load(given === 'in-config' ? optionsInConfig(importer, root) : given, root);
      return rewrite(request, importer);
    });
  };
  return {
    id: host.id,
    compile,
    resolve(request, importer, form) {
      try {
        return host.resolve(compile(request, importer), importer, form);
      } catch {
        return MISSING;
      }
    },
  };
}

function load(options: { resolvePath?: unknown }, root: string): (request: string, importer: string) => string {
  const plugin = require.resolve('babel-plugin-module-resolver', { paths: [root, process.cwd(), __dirname] });
  const resolvePath = (options.resolvePath ?? (require(plugin) as { resolvePath: unknown }).resolvePath) as ResolvePath;
  return (request, importer) => resolvePath(request, importer, options) || request;
}

/** Functions cannot be stored with the settings, so Babel is asked for them again. */
function optionsInConfig(filename: string, root: string): object {
  const babel = require('@babel/core') as {
    loadOptionsSync(options: object): { plugins: { key: string; options: object }[] };
  };
  const plugin = babel.loadOptionsSync({ filename, root }).plugins.find(({ key }) => key === 'module-resolver');
  if (!plugin) throw new Error(`babel-plugin-module-resolver is not in the Babel configuration of ${filename}`);
  return plugin.options;
}
