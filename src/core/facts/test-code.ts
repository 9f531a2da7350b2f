import type * as t from '@babel/types';
import { helperCalled, interopOf } from './compiler-helpers';
import type { TestCode } from './facts';
import { findRequires } from './module-object';
import { findJestCalls } from './mock-calls';
import type { References } from './references';
import {
  dottedName,
  isCall,
  isInlineFunction,
  isMember,
  isWritten,
  keyOf,
  rewrap,
  stringOf,
  type Site,
} from './syntax';

const TEST_GLOBALS = ['jest', 'test', 'it', 'describe', 'beforeEach', 'beforeAll', 'afterEach', 'afterAll'];
const GLOBAL_OBJECTS = ['globalThis', 'global', 'window', 'self'];
const GIVES_MODULE = /^(requireActual|createMockFromModule|genMockFromModule)$/;
/** The helpers to which a spread is compiled. */
const COPIES_OBJECT = /^(objectspread|objectspreadprops|assign|extends|spreadvalues|spreadprops)$/;

export const isTestCode = ({ globals }: References, text: string): boolean =>
  TEST_GLOBALS.some((name) => globals.has(name)) || text.includes('@jest/globals');

/** See `TestCode`. */
export function readTestCode(program: t.Program, references: References): TestCode {
  const requires = findRequires(references);
  const writes = new Map<string, TestCode['writes'][number]>();
  const note = (source: string | undefined) => (path: string[]) =>
    path.length > 0 && writes.set(JSON.stringify([source, path]), { source, path });
  for (const { source, site } of requires) findWrites(site, [], references, note(source));
  for (const [name, sites] of references.globals) {
    if (/^(exports|module|require|jest|expect)$/.test(name)) continue;
    for (const site of sites)
      findWrites(site, GLOBAL_OBJECTS.includes(name) ? [] : [name], references, note(undefined));
  }

  /** From a path to the names that are read besides the spread, or to undefined once the module has any other use. */
  const spreads = new Map<string, string[] | undefined>();
  for (const { method, site } of findJestCalls(program, references)) {
    const source = GIVES_MODULE.test(method) ? stringOf(site.node.arguments[0]) : undefined;
    if (source === undefined || (site.deferredIn && !isInFactory(site))) continue;
    const names = spreads.has(source) ? spreads.get(source) : [];
    spreads.set(source, names && isOnlySpread(site, references, names) ? names : undefined);
  }
  const spread = [...spreads].flatMap(([source, names]) => (names ? [{ source, names }] : []));
  return { writes: [...writes.values()], spreads: spread };
}

/**
 * Reports each property below the value at `start` that is assigned or deleted. One that is named in a call counts too,
 * since the call may replace it: `jest.spyOn(config, 'load')`, `Object.defineProperty(window, 'origin', …)`.
 */
function findWrites(start: Site, path: string[], references: References, found: (path: string[]) => void): void {
  const { node, parent } = rewrap(start);
  const outer = parent?.node;
  if (!parent || path.length > 6) return;
  if (isWritten(start)) return found(path);
  if (isMember(outer) && outer.object === node) {
    const key = keyOf(outer);
    if (key !== undefined) findWrites(parent, [...path, key], references, found);
  } else if (isCall(outer) && outer.arguments[0] === node) {
    const [, second] = outer.arguments;
    const isAssign = dottedName(outer.callee) === 'Object.assign' && second?.type === 'ObjectExpression';
    const keys = isAssign ? second.properties.map(keyOf) : [stringOf(second)];
    if (interopOf(outer)) findWrites(parent, path, references, found);
    else for (const key of keys) if (key !== undefined) found([...path, key]);
  } else if (outer?.type === 'VariableDeclarator') {
    const parts = outer.id.type === 'ObjectPattern' ? outer.id.properties : [outer.id];
    for (const part of parts) {
      const [id, key] = part.type === 'ObjectProperty' ? [part.value, keyOf(part)] : [part, undefined];
      const sites = references.initializerOf(id) || part !== outer.id ? references.bindingOf(id)?.references : [];
      for (const site of sites ?? []) {
        if (!isWritten(site)) findWrites(site, key === undefined ? path : [...path, key], references, found);
      }
    }
  }
}

const isFactory = ({ node, parent }: Site): boolean =>
  isInlineFunction(node) && isCall(parent?.node) && /^(mock|doMock)$/.test(keyOf(parent.node.callee) ?? '');

function isInFactory(site: Site): boolean {
  for (let outer = site.parent; outer; outer = outer.parent) if (isFactory(outer)) return true;
  return false;
}

/**
 * Whether the object at `start` is only copied into the mock, but for the members that this adds to `names`:
 *
 *     const actual = jest.requireActual('./lib'); return { ...actual, add: (a) => actual.add(a, 1) };
 *
 * `isCopy` says that `start` is not the module itself but a copy, which may be changed, and returned by the factory.
 */
function isOnlySpread(start: Site, references: References, names: string[], isCopy = false): boolean {
  const { node, parent } = rewrap(start);
  if (!parent) return false;
  const outer = parent.node;
  const goesOn = (site: Site | undefined, copy: boolean): boolean =>
    !!site && isOnlySpread(site, references, names, copy);
  const variableGoesOn = (id: t.Node, copy: boolean): boolean =>
    !!references.bindingOf(id)?.references.every((site) => !isWritten(site) && goesOn(site, copy));
  switch (outer.type) {
    case 'SpreadElement':
      return parent.parent?.node.type === 'ObjectExpression' && goesOn(parent.parent, true);
    case 'MemberExpression':
    case 'OptionalMemberExpression': {
      const key = outer.object === node ? keyOf(outer) : undefined;
      if (key === undefined || (!isCopy && isWritten(parent))) return false;
      names.push(key);
      return true;
    }
    case 'CallExpression': {
      const copies = dottedName(outer.callee) === 'Object.assign' || COPIES_OBJECT.test(helperCalled(outer) ?? '');
      return copies && (isCopy || outer.arguments[0] !== node) && isFresh(outer.arguments[0]) && goesOn(parent, true);
    }
    case 'VariableDeclarator':
      if (outer.id.type !== 'ObjectPattern') return variableGoesOn(outer.id, isCopy);
      return outer.id.properties.every((part) => {
        if (part.type === 'RestElement') return variableGoesOn(part.argument, true);
        const key = keyOf(part);
        if (key !== undefined) names.push(key);
        return key !== undefined;
      });
    case 'AssignmentExpression':
      // A file in `__mocks__` has `module.exports = { ...actual }` in place of a factory.
      return isCopy && dottedName(outer.left) === 'module.exports' && !start.deferredIn;
    case 'ArrowFunctionExpression':
      return isCopy && isFactory(parent);
    case 'ReturnStatement': {
      let holder: Site | undefined = parent;
      while (holder && !/Function|Method/.test(holder.node.type)) holder = holder.parent;
      return isCopy && !!holder && isFactory(holder);
    }
    default:
      return false;
  }
}

/** Whether the target of a copy is a new object: `{}`, or a copy into one, such as `_objectSpread({}, a)`. */
const isFresh = (node: t.Node | undefined): boolean =>
  node?.type === 'ObjectExpression' || (isCall(node) && isFresh(node.arguments[0]));
