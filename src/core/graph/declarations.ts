// Follows names as a type checker does: types and values alike, through `export type` and `export type *` too.
import { accessedName } from '../facts/facts';
import { addTo } from '../files/remember';
import { starEdgesOf } from './export-map';
import { oncePerModule, type Edge, type Module } from './module';
import { isListable, StarIndex } from './stars';

/** A name as one module exports it, with the edge on which that module was reached. */
export interface Exported {
  edge: Edge;
  name: string;
}

/** Every name that a module exports, as far as they can be listed. */
export function declaredNamesOf(module: Module): string[] {
  return [...new Set([...namedIn(module).keys(), ...starredIn(module).declarers.keys()])];
}

export function declares(module: Module, name: string): boolean {
  return namedIn(module).has(name) || starredIn(module).declarers.has(name);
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
  return namedIn(module).get(name) ?? lastStarsTo(module, name).map((edge) => ({ edge, name }));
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

const starredIn = oncePerModule((barrel) => new StarIndex(barrel, { starsOf, namedIn }));

const lastStarsTo = (barrel: Module, name: string): Edge[] =>
  starredIn(barrel)
    .waysTo(name)
    .flatMap((way) => way.slice(-1));

/** The modules from which a barrel gets a name through its stars, be it a value's or a type's. */
export const providersOf = (barrel: Module, name: string): Module[] =>
  namedIn(barrel).has(name) ? [] : lastStarsTo(barrel, name).map(({ target }) => target);

export const hasUnlistedNames = (barrel: Module): boolean =>
  !isListable(barrel) || starredIn(barrel).unknown.length > 0;

export function starsOf(module: Module): Edge[] {
  const ofTypes = module.facts.types?.stars ?? [];
  return [...starEdgesOf(module), ...ofTypes.map((source) => module.edgeTo(source, 'import'))];
}

const keyOf = (module: Module, name: string): string => `${module.path}\0${name}`;
