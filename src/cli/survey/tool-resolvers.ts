import path from 'node:path';
import type { Tsconfigs } from '../../core/resolve/tsconfig';
import { isCode, isData, isRelative, toSlashes } from '../../core/files/paths';
import type { Snapshot } from '../../core/files/snapshot';
import type { Edge, Module } from '../../core/graph/module';
import { JestResolver } from '../../jest/resolve/resolver';
import { toJestRules } from '../../jest/resolve/rules';
import { withModuleResolver } from '../../core/resolve/module-resolver';
import { NodeResolver, NODES, type Environment } from '../../core/resolve/node';
import { MISSING, type RequestForm, type Resolution, type Resolver } from '../../core/resolve/resolver';
import type { Setup } from '../project/configuration';
import { GitIgnores } from '../project/git-ignores';
import { withCustomConditions } from './custom-conditions';
import { isOnlyInExports } from './typings';

const BUNDLERS: Environment[] = [
  { conditions: ['browser', 'module'], mainFields: ['browser', 'module', 'main'] },
  { conditions: ['react-native'], mainFields: ['react-native', 'browser', 'main'] },
];

type Find = (request: string, importer: string) => Resolution;

/**
 * Whether a request for a style sheet or an image has led to code of another name, which only tests run:
 *
 *     moduleNameMapper: { '\\.css$': 'identity-obj-proxy' }
 *
 * `./theme.css` may also mean theme.css.ts, which is no stub, and so may a package that is named `normalize.css`.
 */
function isStub(request: string, found: Resolution): boolean {
  const asset = request.replace(/\?.*/, '');
  return isData(asset) && found.kind === 'file' && isCode(found.path) && !found.path.includes(path.basename(asset));
}

/** All the tools that will read a path that is written into the source: Jest, Node and bundlers. */
export class ToolResolvers {
  /** The rules by which the graph is built: Jest's, and where those find nothing, Node's with tsconfig's paths. */
  readonly primary: Resolver;
  private readonly jest: Resolver[];
  /** Node's rules and the bundlers'. */
  private readonly others: Resolver[];
  private readonly ignores: GitIgnores;

  constructor(
    files: Snapshot,
    { root, jest, choices, compilation, isNativeEsm }: Setup,
    readonly tsconfigs: Tsconfigs,
  ) {
    const wrap = (resolver: Resolver): Resolver => withModuleResolver(resolver, compilation.moduleResolver, root);
    const configs = jest.length === 0 && choices?.jestConfig ? [choices.jestConfig] : jest;
    this.jest = configs.map((config) =>
      wrap(new JestResolver(files, toJestRules(config, root), { isNativeEsm, forAnyEnvironment: false })),
    );
    this.others = [...NODES, ...BUNDLERS].map((environment) => {
      const create = (custom: string[]): Resolver => {
        const environments = [{ ...environment, conditions: [...custom, ...environment.conditions] }];
        return new NodeResolver(files, { root, environments, toCommonJs: false, alias: choices?.alias }, tsconfigs);
      };
      return wrap(withCustomConditions(create, tsconfigs));
    });
    this.ignores = new GitIgnores(files, root);
    const order = [...this.jest.slice(0, 1), ...this.others];
    this.primary = {
      id: order.map(({ id }) => id).join(),
      resolve(request, importer, form) {
        let fallback = MISSING;
        for (const resolver of order) {
          const found = resolver.resolve(request, importer, form);
          // An asset that only a bundler's alias finds is still no missing file, if Jest has a stub for it.
          if (isStub(request, found)) fallback = { kind: 'external', id: request };
          else if (found.kind !== 'missing') return found;
        }
        return fallback;
      },
    };
  }

  /** Whether a file of the project is the output of a build, to which no source should have a path. */
  isBuilt({ path: file, package: owner }: Module): boolean {
    const inPackage = toSlashes(path.relative(owner?.root ?? path.dirname(file), file));
    return /^(dist|build|out)\//.test(inPackage) || this.ignores.ignoresFileOrFolder(file);
  }

  /** Whether each tool that can follow an edge ends where the graph does. */
  agreeOn({ request, from, target, form }: Edge): boolean {
    return this.finders(form).every((find) => {
      const found = find(request.source, from.path);
      return found.kind === 'missing' || (found.kind === 'file' && found.path === target.path);
    });
  }

  /** Whether only Jest can follow an edge, as with a workspace package that is mapped to its source and not built. */
  isKnownToJestAlone({ request, from, form }: Edge): boolean {
    return this.others.every((resolver) => resolver.resolve(request.source, from.path, form).kind === 'missing');
  }

  /** Whether `source`, written in place of `start`, gives each tool the module that `edge` gave it. */
  canWrite(source: string, start: Edge, edge: Edge): boolean {
    const importer = start.from.path;
    if (start.from.edgeTo(source, start.form).target !== edge.target) return false;
    return this.finders(start.form).every((find) => {
      // A tool that could not follow the old path does not read this file.
      if (find(start.request.source, importer).kind === 'missing') return true;
      const [before, after] = [find(edge.request.source, edge.from.path), find(source, importer)];
      // The barrel may name the module by an alias that this tool lacks. Then there is nothing to compare with.
      const isUnknownAlias = before.kind === 'missing' && !isRelative(edge.request.source);
      return isUnknownAlias || JSON.stringify(before) === JSON.stringify(after);
    });
  }

  /** Whether TypeScript would find no types at `source`, as it does not read `exports` for the importer. */
  hidesTypes(source: string, importer: string, target: Module): boolean {
    if (!this.tsconfigs.ignoresExports(importer) || !isOnlyInExports(source, target)) return false;
    // An entry of `paths` may lead there. `baseUrl`, which only puts a folder before the request, does not.
    return this.tsconfigs.candidates(source, importer).every((candidate) => candidate.endsWith(`/${source}`));
  }

  /** One search for each tool. Outside Jest an `import` gets two, since it may be compiled to a `require`. */
  private finders(form: RequestForm): Find[] {
    const forms: RequestForm[] = form === 'import' ? ['import', 'require'] : ['require'];
    const finder =
      (resolver: Resolver, asked: RequestForm): Find =>
      (request, importer) =>
        resolver.resolve(request, importer, asked);
    return [
      ...this.jest.map((resolver) => finder(resolver, form)),
      ...this.others.flatMap((resolver) => forms.map((asked) => finder(resolver, asked))),
    ];
  }
}
