import { path } from '../files/builtins';
import { isInstalled, isRelative } from '../files/paths';
import type { Snapshot } from '../files/snapshot';
import { agreeOn, asBuiltin, type RequestForm, type Resolution, type Resolver } from './resolver';
import { Search, type SearchRules } from './search';

/** How one runtime or bundler picks among a package's builds. */
export type Environment = Pick<SearchRules, 'conditions' | 'mainFields' | 'aliasFields'> &
  Partial<Pick<SearchRules, 'extensions'>>;

interface NodeRules {
  root: string;
  /** Each place where the output may run. A request on which they disagree is not followed. */
  environments: Environment[];
  /** `import` statements become `require` calls. */
  toCommonJs: boolean;
  alias?: Record<string, string | string[]>;
  extensions?: string[];
  /** A relative path from the project into an installed package would bypass the host's own rules for the package. */
  staysOutOfPackages?: boolean;
}

export const NODE: Environment = { conditions: ['node', 'node-addons'], mainFields: ['main'] };

/** Node knows `module-sync` from 20.19 and 22.12, and the output may run on a version before or after. */
export const NODES: Environment[] = [NODE, { ...NODE, conditions: [...NODE.conditions, 'module-sync'] }];

const EXTENSIONS = ['.js', '.jsx', '.ts', '.tsx', '.mjs', '.cjs', '.mts', '.cts', '.json', '.node'];

/** Node's rules, after the `alias` option and tsconfig `paths`. */
export class NodeResolver implements Resolver {
  readonly id: string;
  private readonly searches: Record<RequestForm, Search[]>;
  /** Conditions do not bear on a relative path, so one search then does for all. */
  private readonly differByConditionsAlone: boolean;

  constructor(
    files: Snapshot,
    private readonly rules: NodeRules,
    private readonly tsconfigs: { candidates(request: string, importer: string): string[] },
  ) {
    const { environments, extensions = EXTENSIONS } = rules;
    this.id = JSON.stringify([environments, extensions]);
    this.differByConditionsAlone =
      new Set(environments.map((one) => JSON.stringify({ ...one, conditions: [] }))).size === 1;
    const searchesFor = (form: RequestForm): Search[] =>
      environments.map((environment) => {
        const conditions = [form, ...environment.conditions];
        return new Search(files, { extensions, ...environment, conditions, modules: ['node_modules'] });
      });
    const required = searchesFor('require');
    this.searches = { require: required, import: rules.toCommonJs ? required : searchesFor('import') };
  }

  resolve(request: string, importer: string, form: RequestForm): Resolution {
    const entersPackage = isRelative(request) && request.includes('/node_modules/') && !isInstalled(importer);
    if (entersPackage && this.rules.staysOutOfPackages) return { kind: 'external', id: request };
    const aliased = this.applyAlias(request);
    const builtin = !aliased && asBuiltin(request);
    if (builtin) return builtin;
    const directory = path.dirname(importer);
    const usesPaths = !aliased && !isRelative(request) && !isInstalled(importer);
    const candidates = aliased ?? [...(usesPaths ? this.tsconfigs.candidates(request, importer) : []), request];

    const findFirst = (search: Search): string | undefined => {
      for (const candidate of candidates.flatMap(withTypeScriptSources)) {
        const found = search.find(candidate, directory);
        if (found) return found;
      }
      return undefined;
    };
    const isAlike = this.differByConditionsAlone && !aliased && isRelative(request);
    return agreeOn(this.searches[form].slice(0, isAlike ? 1 : undefined).map(findFirst));
  }

  /** As in webpack, `@` matches `@` and `@/x`, and `@$` matches `@` alone. */
  private applyAlias(request: string): string[] | undefined {
    for (const [key, targets] of Object.entries(this.rules.alias ?? {})) {
      const name = key.replace(/\$$|\/\*?$/, '');
      if (request !== name && (key.endsWith('$') || !request.startsWith(`${name}/`))) continue;
      return [targets].flat().map((target) => {
        const base = target.replace(/\/\*?$/, '');
        return (isRelative(base) ? path.resolve(this.rules.root, base) : base) + request.slice(name.length);
      });
    }
    return undefined;
  }
}

/** TypeScript has `./a.js` stand for `./a.ts`. */
function withTypeScriptSources(request: string): string[] {
  if (!/\.[cm]?jsx?$/.test(request)) return [request];
  const source = request.replace(/js(x?)$/, 'ts$1');
  return request.endsWith('.js') ? [request, source, `${source}x`] : [request, source];
}
