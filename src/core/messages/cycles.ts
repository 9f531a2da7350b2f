import { isInstalled } from '../files/paths';
import { componentOf, isInCycle } from '../graph/components';
import { findCut } from '../graph/cycle-cut';
import { lastOf, traceExport, type Hop } from '../graph/export-map';
import { oncePerModule, type Edge, type Module } from '../graph/module';
import { count, type Explanation, type ShowPath } from './describe';
import { BABEL_NAMING, spell, type Naming } from '../plan/spell';

const MOST_LISTED = 5;

/** An import that closes a cycle. */
interface Closer {
  edge: Edge;
  /** Where importing its names directly would open the cycle: the last re-export of each. */
  origins?: Hop[];
}

/** Names the fewest imports that keep a module in a cycle, and says how to change them. */
export function describeCycle(module: Module, show: ShowPath, naming = BABEL_NAMING): Explanation | undefined {
  const closers = isInstalled(module.path) ? [] : closersOf(module);
  const [first] = closers;
  if (!first) return undefined;
  const placeOf = ({ edge }: Closer): string => placeOfImport(edge, show);
  const listed = closers
    .slice(0, MOST_LISTED)
    .map((one) => `${placeOf(one)} (${JSON.stringify(one.edge.request.source)})`);
  const more = closers.length - listed.length;
  const others = closers.length > 1 ? `, and do the same for ${count(closers.length - 1, 'more import')}` : '';
  return {
    why:
      `${show(module.path)} is in a cycle whose order may matter, closed by ${listed.join(', ')}` +
      (more > 0 ? ` and ${more} more` : ''),
    remedy: `in ${placeOf(first)}, ${describeChange(first, show, naming)}${others}`,
  };
}

function describeChange({ edge, origins }: Closer, show: ShowPath, naming: Naming): string {
  if (!origins) {
    const what = edge.request.names?.join(', ') || 'what it uses';
    return `stop importing ${show(edge.target.path)}: move ${what} to a module outside the cycle, or load it on first use`;
  }
  const imports = origins.map((hop, i) => {
    const spelt = spell(naming, edge, hop.edge);
    const source = typeof spelt === 'string' ? JSON.stringify(spelt) : show(hop.edge.target.path);
    return `${edge.request.names?.[i]} from ${source}`;
  });
  return `import ${imports.join(' and ')}`;
}

const closersOf = oncePerModule((module): Closer[] => {
  const { isCycle, members } = componentOf(module);
  if (!isCycle) return [];
  const cut = findCut(module);
  // A direct import of a module that leads back to the barrel would close the cycle again.
  const opens = (edge: Edge): boolean =>
    edge.target !== module || !originsOf(edge)?.some((hop) => cut?.stillLeading.has(hop.edge.target));
  const edges = cut?.edges.every(opens)
    ? cut.edges
    : members.flatMap((member) => member.edges.filter((edge) => edge.target === module && isInCycle(edge)));
  return edges.map((edge) => ({ edge, origins: edge.target === module ? originsOf(edge) : undefined }));
});

function originsOf({ request: { names }, target }: Edge): Hop[] | undefined {
  const traces = names?.map((name) => traceExport(target, name)) ?? [];
  const hops = traces.flatMap((trace) => (trace.kind === 'found' ? lastOf(trace.hops) : []));
  return hops.length > 0 && hops.length === traces.length ? hops : undefined;
}

/** `src/app.js:3`, by the line on which an import has its path. */
export function placeOfImport({ from, request: { source } }: Edge, show: ShowPath): string {
  const lines = from.project.files.textOrEmpty(from.path).split('\n');
  const isImport = (line: string): boolean =>
    [...line.matchAll(/(?:from|import|require\()\s*['"`]([^'"`]*)/g)].some(([, path]) => path === source);
  const index = lines.findIndex((line) => isImport(line) && !/^\s*(?:\/?[/*]|(?:im|ex)port type\b)/.test(line));
  return show(from.path) + (index < 0 ? '' : `:${index + 1}`);
}
