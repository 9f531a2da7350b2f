import { lastOf, nameTakenBy, traceExport } from './export-map';
import { oncePerModule, type Edge, type Module } from './module';

/** An export that a module reads while it loads. */
interface ExportRead {
  /** The edges that the value comes through, starting with the reader's own. */
  way: Edge[];
  origin: Module;
  /** Its name in the origin, or undefined for the module as a whole. */
  name?: string;
}

/** What a module reads while it loads. It stops at an installed package, which takes part in no cycle of the reader's. */
export const readsOf = oncePerModule(({ edges }) =>
  edges.flatMap((edge) => (edge.request.reads ?? []).map((name) => follow(edge, name))),
);

/** Traces a name that is read through `edge` to its origin. The name `*` stands for the module as a whole. */
export function follow(edge: Edge, name: string): ExportRead {
  const trace = name !== '*' && edge.isInner && edge.target.isBarrel ? traceExport(edge.target, name) : undefined;
  if (trace?.kind !== 'found') return { way: [edge], origin: edge.target, name: name === '*' ? undefined : name };
  const last = lastOf(trace.hops);
  return { way: [edge, ...trace.hops.map((hop) => hop.edge)], origin: last.edge.target, name: nameTakenBy(last) };
}
