import { isCode } from '../../../core/files/paths';
import type { Edge, Module } from '../../../core/graph/module';

/** Languages that we do not parse, and whose files may import. */
const HAS_IMPORTS = /\.(vue|svelte|astro|mdx|marko|coffee)$/;

/** All that a module may load, now or later. Undefined where that could be anything. */
export function possibleEdges(module: Module): Edge[] | undefined {
  const { facts, path, project } = module;
  if (facts.problem || facts.later?.includes(null)) return undefined;
  const scanned =
    !isCode(path) && HAS_IMPORTS.test(path)
      ? [...project.files.text(path).matchAll(/\b(?:from|import|require)[\s(]*['"]([^'"\n]+)/g)]
      : [];
  const sources = [
    ...(facts.later ?? []),
    ...(facts.mocks ?? []).map(({ source }) => source),
    ...scanned.map(([, source]) => source),
  ];
  return [...module.edges, ...sources.flatMap((source) => (source ? module.edgeTo(source, 'import') : []))];
}

/** The project's own modules that `roots` may load, without going into `hidden`. Undefined where that could be any. */
export function reachOf(roots: Module[], hidden?: Module): Set<Module> | undefined {
  const reached = new Set(roots);
  for (const module of reached) {
    const edges = module === hidden ? [] : possibleEdges(module);
    if (!edges || edges.some(mayBeAlias)) return undefined;
    for (const { target } of edges) if (target.isOwn) reached.add(target);
  }
  return reached;
}

/** A path that leads nowhere may be an alias that only the test runner knows. */
const mayBeAlias = ({ target, request }: Edge): boolean =>
  target.kind === 'missing' &&
  !request.isConditional &&
  !/\.(s?css|less|svg|png|jpe?g|gif|webp|woff2?|json)(\?.*)?$/.test(request.source);
