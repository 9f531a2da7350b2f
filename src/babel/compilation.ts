import { cached } from '../core/cache/process';
import { path } from '../core/files/builtins';
import { isTypeScript } from '../core/files/paths';
import {
  findPlugin,
  isJson,
  type LoadedOptions,
  type LoadedPlugin,
  type RunningBabel,
} from '../core/rewrite/babel-options';
import type { Compilation } from '../core/settings/settings';

/** What the other plugins do to modules. The barrels are taken to be compiled as this file is. */
export function readCompilation(options: LoadedOptions, file: string, babel: RunningBabel): Compilation {
  const commonJs = findPlugin(options, 'transform-modules-commonjs')?.options;
  const interop = commonJs?.importInterop ?? (commonJs?.noInterop ? 'none' : 'babel');
  const typeScript = isTypeScript(file) ? typeScriptOptions(options) : typeScriptOptionsElsewhere(options, babel);
  // `import { Props } from './types'` stays in the output with `onlyRemoveTypeImports`, which Babel 8 has on by default.
  const keepsTypeImports = typeScript && (typeScript.onlyRemoveTypeImports ?? !babel.version.startsWith('7.'));
  const moduleResolver = findPlugin(options, 'module-resolver')?.options;
  return {
    toCommonJs: !!commonJs || undefined,
    nodeInterop: interop !== 'babel' || undefined,
    requiresLazily: !!commonJs?.lazy || undefined,
    copiesReexports: (!!commonJs && (options.assumptions?.constantReexports ?? !!commonJs.loose)) || undefined,
    keepsTypeImports: !!keepsTypeImports || undefined,
    rewritesExtensions: !!findPlugin(options, 'rewrite-ts-imports') || undefined,
    followsTsconfig: !typeScript || undefined,
    // Metro's presets are full of plugins, and it loads assets and style sheets itself.
    hasOtherPlugins: (options.caller?.name !== 'metro' && options.plugins.some(mayChangeImports)) || undefined,
    // Settings are JSON. Options with a function in them are left in Babel's configuration, and only noted as being there.
    moduleResolver: moduleResolver && (isJson(moduleResolver) ? moduleResolver : 'in-config'),
  };
}

/** How Babel names its own plugins, and the others whose work we know. */
const KNOWN_PLUGIN =
  /^(transform|proposal|syntax|bugfix|internal|inject)[-:/]|^(jest-hoist|module-resolver|barrel-boost)$|babel-plugin-istanbul|rewrite-ts-imports/;
/** Others name their plugins `transform-…` too. These words give away `transform-imports` and `transform-remove-css`. */
const ABOUT_IMPORTS = /(?<!dynamic-)imports?(?!-(meta|attributes|assertions))|require|remove|css|style|asset/;

/** Whether a plugin that we know nothing of visits imports, and so may remove or inline one. */
function mayChangeImports({ key, visitor = {} }: LoadedPlugin): boolean {
  const seesImports = Object.keys(visitor).some((type) =>
    /^(Program|(Import|ExportAll|ExportNamed)Declaration)$/.test(type),
  );
  return seesImports && (!KNOWN_PLUGIN.test(key) || (key.startsWith('transform') && ABOUT_IMPORTS.test(key)));
}

const typeScriptOptions = (options: LoadedOptions): LoadedPlugin['options'] | undefined =>
  findPlugin(options, 'transform-typescript')?.options;

/** The TypeScript preset shows its plugin only to TypeScript files, so Babel is asked about an imagined one. */
function typeScriptOptionsElsewhere(options: LoadedOptions, babel: RunningBabel): LoadedPlugin['options'] | undefined {
  const { root, cwd, envName, caller } = options;
  return (
    typeScriptOptions(options) ??
    cached('typescript options', `${root}\0${envName}`, () => {
      try {
        return typeScriptOptions(
          babel.loadOptionsSync({ root, cwd, envName, caller, filename: path.join(root, 'a.ts') }),
        );
      } catch {
        return undefined;
      }
    })
  );
}
