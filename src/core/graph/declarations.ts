// Follows names as a type checker does: types and values alike, through `export type` and `export type *` too.
import { accessedName } from '../facts/facts';
import { addTo } from '../files/remember';
import { oncePerModule, type Edge, type Module } from './module';

/** A name as one module exports it, with the edge on which that module was reached. */
export interface Exported {
  edge: Edge;
  name: string;
}

/** Every name that a module exports, as far as they can be listed. */
export function declaredNamesOf(module: Module): string[] {
  return [...new Set([...namedIn(module).keys(), ...starredIn(module).keys()])];
}

export function declares(module: Module, name: string): boolean {
  return namedIn(module).has(name) || starredIn(module).has(name);
}

/** The re-exports from a module towards a name's declaration, as far as there is only one way. */
export function traceDeclaration(start: Module, name: string): Exported[] {
  const passed: Exported[] = [];
  const seen = new Set<string>();
  for (let next = waysOn(start, name); next.length === 1 && next[0] !== 'local';) {
    const exported = next[0] as Exported;
    if (seen.has(keyOf(exported.edge.target, exported.name))) return [];
    seen.add(keyOf(exported.edge.target, exported.name));
    passed.push(exported);
    next = waysOn(exported.edge.target, exported.name);
  }
  return passed;
}

/** The declarations that a name stands for. A value and a type of one name may be in two modules. */
export function findDeclarations(start: Module, name: string): { module: Module; name: string }[] {
  const reached = new Map([[keyOf(start, name), { module: start, name }]]);
  const found = [];
  for (const place of reached.values()) {
    const ways = waysOn(place.module, place.name);
    if (ways.length === 0 || ways.includes('local')) found.push(place);
    for (const way of ways) {
      if (way !== 'local') reached.set(keyOf(way.edge.target, way.name), { module: way.edge.target, name: way.name });
    }
  }
  return found;
}

/** Where a module takes a name from. There may be several places, since a value and a type can share a name. */
function waysOn(module: Module, name: string): (Exported | 'local')[] {
  return namedIn(module).get(name) ?? (starredIn(module).get(name) ?? []).map((edge) => ({ edge, name }));
}

const namedIn = oncePerModule((module) => {
  const names = new Map<string, (Exported | 'local')[]>();
  const { locals, reexports, types } = module.facts;
  for (const name of new Set([...locals, ...(types?.locals ?? [])])) addTo(names, name, 'local');
  for (const { as, from, access } of reexports) {
    const name = accessedName(access);
    addTo(names, as, name === undefined ? 'local' : { edge: module.edgeAt(from), name });
  }
  for (const { as, source, name } of types?.reexports ?? [])
    addTo(names, as, { edge: module.edgeTo(source, 'import'), name });
  return names;
});

/** From a name to the stars that reach the modules which export it by name. */
const starredIn = oncePerModule((barrel) => {
  const names = new Map<string, Edge[]>();
  const reached = new Set([barrel]);
  for (const module of reached) {
    for (const edge of starsOf(module)) {
      if (reached.has(edge.target)) continue;
      reached.add(edge.target);
      for (const name of namedIn(edge.target).keys()) {
        if (name !== 'default') addTo(names, name, edge);
      }
    }
  }
  return names;
});

export function starsOf(module: Module): Edge[] {
  const { stars, types } = module.facts;
  return [
    ...stars.map(({ from }) => module.edgeAt(from)),
    ...(types?.stars ?? []).map((source) => module.edgeTo(source, 'import')),
  ];
}

const keyOf = (module: Module, name: string): string => `${module.path}\0${name}`;
