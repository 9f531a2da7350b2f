// TypeScript sees a declaration only if some import leads to its file, or tsconfig.json includes that file:
//
//     kit/index.ts:  export * from './theme';  export * from './dark';
//     kit/dark.ts:   declare module './theme' { interface Theme { shade: number } }
//     app.ts:        import type { Theme } from './kit';        from './kit/theme', a Theme would have no `shade`
import { isTypeScript } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { moduleAt, oncePerModule, type Edge, type Module } from '../../core/graph/module';
import type { Reason } from '../../core/plan/plan';
import { importsInText } from '../project/imports-in-text';
import type { SourceProject } from './source-project';
import { declarationFileOf } from './typings';

/** `import type {} from 'kit/augment'` is written for the declarations in that file. */
const DECLARES_FOR_ALL = /\bdeclare\s+(?:global\b|module\s*['"])|^\/\/\/\s*<reference\s|^import\s+type\s*\{\s*\}/m;
const AUGMENTS = /\bdeclare\s+module\s*['"]([^'"*\n]+)['"]/g;

const textOf = ({ project, path: file }: Module): string => project.files.textOrEmpty(file);

/** The file that TypeScript reads for a path: the module, or its declarations. Undefined for an asset or a missing file. */
function typedFileOf(from: Module, source: string): Module | undefined {
  const edge = from.edgeTo(source, 'import');
  const { target } = edge;
  const declarations = declarationFileOf(edge);
  if (declarations) return moduleAt(from.project, declarations);
  return target.kind === 'file' && (isTypeScript(target.path) || (target.isOwn && /jsx?$/.test(target.path)))
    ? target
    : undefined;
}

/** What a file brings into the compiler's program from its own package, or from the project's own files. The facts leave out `import type`. */
const linksOf = oncePerModule((module) =>
  importsInText(textOf(module)).flatMap(({ source, isReexport }) => {
    const target = typedFileOf(module, source);
    return target && target.packageFolder === module.packageFolder ? { target, isReexport } : [];
  }),
);

const declaresForAll = oncePerModule((module): string | undefined => {
  if (!isTypeScript(module.path)) return undefined;
  const text = textOf(module);
  const found = DECLARES_FOR_ALL.exec(text)?.[0].replace(/['"]$/, '').trim();
  if (found) return `has "${found}"`;
  return /\S/.test(text) && !/\b(?:import|export)\b/.test(text) ? 'declares globals' : undefined;
});

function reach(starts: Module[], follows: (link: ReturnType<typeof linksOf>[number]) => boolean): Set<Module> {
  const reached = new Set(starts);
  for (const module of reached) for (const link of linksOf(module)) if (follows(link)) reached.add(link.target);
  return reached;
}

/** Finds the declarations that a rewrite would take out of the compiler's program. */
export class Augmentations {
  private readonly behind = new Map<Module, Module[]>();
  private knownAugmented?: Set<Module>;

  constructor(private readonly project: SourceProject) {}

  /** Why `start` must not become imports of `sources`. */
  objectTo(start: Edge, sources: string[], isReexport: boolean): Reason | undefined {
    const { from } = start;
    const barrel = typedFileOf(from, start.request.source);
    if (!barrel || (barrel.isInstalled && !isTypeScript(from.path))) return undefined;
    const declaring = remember(this.behind, barrel, () =>
      [...reach([barrel], () => true)].filter(
        // `declare module './kit'` is an error unless something else brings that file in.
        (module) => declaresForAll(module) || ((module.isOwn || module === barrel) && this.augmented.has(module)),
      ),
    );
    if (declaring.length === 0) return undefined;

    // The .d.ts files of a library keep its re-exports, and its users' tsconfig.json includes none of its files.
    const isForUsers = isReexport && !(from.package?.manifest as { private?: boolean } | undefined)?.private;
    const passedOn = isForUsers ? reach([barrel], (link) => link.isReexport) : undefined;
    const atRisk = declaring.filter((module) => passedOn?.has(module) || !this.isAlwaysCompiled(module, from));
    if (atRisk.length === 0) return undefined;

    // Other imports of the project's barrels may be rewritten too, so no way through one of those is sure.
    const targets = sources.flatMap((source) => typedFileOf(from, source) ?? []);
    const still = reach(targets, ({ target }) => target.isInstalled || !target.isBarrel);
    const lost = atRisk.find((module) => module !== from && !still.has(module));
    if (!lost) return undefined;
    const what = declaresForAll(lost) ?? 'is named by a "declare module"';
    return {
      code: 'augmentation',
      file: lost.path,
      detail: `${what}, and TypeScript may reach it only through this import`,
    };
  }

  /** Whether each program with `importer` has `module` too. One that takes a package by its source includes none of it. */
  private isAlwaysCompiled(module: Module, importer: Module): boolean {
    const { main, types, exports } = (importer.package?.manifest ?? {}) as Record<string, unknown>;
    const offersSource = /(?<!\.d)\.[cm]?tsx?"/.test(JSON.stringify([main, types, exports]));
    return !offersSource && module.isOwn && this.project.tools.tsconfigs.includesBeside(module.path, importer.path);
  }

  /** The files that some `declare module` of the project adds to. */
  private get augmented(): Set<Module> {
    const { project } = this;
    this.knownAugmented ??= new Set(
      [...project.scope.files].filter(isTypeScript).flatMap((file) => {
        const module = moduleAt(project, file);
        return [...textOf(module).matchAll(AUGMENTS)].flatMap(([, source = '']) => typedFileOf(module, source) ?? []);
      }),
    );
    return this.knownAugmented;
  }
}
