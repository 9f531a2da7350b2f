// Two estimates of what a module reads as it loads. One errs towards too much, the other towards too little:
//
//     export const a = first();                     `first` is eager, and its site runs
//     export const B = memo(() => second());        `second` is eager, as `memo` may call back, but its site does not run
//     export function c() { return third(); }       neither
import { CALLS_BACK } from './outline';
import type { Binding, References } from './references';
import { calleeOf, isCall, isMember, isWritten, keyOf, rootOf, type Site } from './syntax';

/**
 * The top-level bindings that may be read while the module loads. A function counts as called if it is passed to a
 * call that runs then, or if its name is read then.
 */
export function findEagerBindings(references: References): Set<Binding> {
  const eager = new Set<Binding>();
  /** From a binding to those that its functions read. */
  const readBy = new Map<Binding, Set<Binding>>();
  for (const binding of references.topLevel.values()) {
    for (const site of binding.references) {
      if (!site.deferredIn) {
        if (!onlyStores(site, binding)) eager.add(binding);
        continue;
      }
      const owner = ownerOf(site.deferredIn, references);
      if (owner === 'call') eager.add(binding);
      else if (owner) readBy.set(owner, (readBy.get(owner) ?? new Set<Binding>()).add(binding));
    }
  }
  for (const binding of eager) for (const read of readBy.get(binding) ?? []) eager.add(read);
  return eager;
}

/**
 * The places that surely or very likely run while the module loads. Unlike `findEagerBindings` it leaves out a function
 * that is only handed to other code, as components are to `memo`.
 */
export function findRunningSites(references: References): (site: Site) => boolean {
  const called = new Set<Site['node']>();
  const runs = ({ deferredIn }: Site): boolean => !deferredIn || called.has(deferredIn.node) || isCalled(deferredIn);
  /** From each top-level function or class that is called somewhere to the code that a call of it runs. */
  const candidates = new Map<Binding, Site['node'][]>();
  for (const binding of references.topLevel.values()) {
    const { declaration } = binding;
    const code = declaration.type === 'VariableDeclarator' ? declaration.init : declaration;
    if (!code || !/Function|Class/.test(code.type) || !binding.references.some(isCalled)) continue;
    const isClass = code.type === 'ClassDeclaration' || code.type === 'ClassExpression';
    candidates.set(binding, isClass ? code.body.body.filter(runsInConstructor) : [code]);
  }
  // One that is found to run may call another, so this goes on until a round finds none.
  for (let sizeBefore = Infinity; candidates.size < sizeBefore;) {
    sizeBefore = candidates.size;
    for (const [binding, code] of candidates) {
      if (!binding.references.some((site) => isCalled(site) && runs(site))) continue;
      for (const node of code) called.add(node);
      candidates.delete(binding);
    }
  }
  return runs;
}

/** The constructor, and a field such as `id = nextId()`, but not `onClick = () => …`. */
const runsInConstructor = (member: Site['node']): boolean =>
  member.type === 'ClassMethod' ? member.kind === 'constructor' : 'value' in member && !/Function/.test(typeOf(member));

const typeOf = (field: object): string => (field as { value?: { type: string } | null }).value?.type ?? '';

/** `f()`, `new F()` or `list.map(f)` */
function isCalled({ node, parent }: Site): boolean {
  const outer = parent?.node;
  if (outer?.type === 'NewExpression') return outer.callee === node;
  return isCall(outer) && (outer.callee === node || CALLS_BACK.test(keyOf(calleeOf(outer)) ?? ''));
}

/** The exports of a module that are read while its importer loads, through one binding. */
export function namesRead(binding: Binding, imported: string | undefined, runs: (site: Site) => boolean): string[] {
  const sites = binding.references.filter((site) => runs(site) && site.parent?.node.type !== 'ExportSpecifier');
  const nameAt = ({ parent }: Site): string => imported ?? (isMember(parent?.node) ? keyOf(parent.node) : '*') ?? '*';
  return [...new Set(sites.map(nameAt))];
}

/** `export { f }`, `exports.f = f` and `f.displayName = …` do not call `f`. */
function onlyStores(site: Site, { declaration }: Binding): boolean {
  const outer = site.parent?.node;
  if (outer?.type === 'ExportSpecifier') return true;
  const init = declaration.type === 'VariableDeclarator' ? declaration.init : declaration;
  if (!init || !/Function|Class/.test(init.type)) return false;
  if (outer?.type === 'ExportDefaultDeclaration') return true;
  if (outer?.type === 'AssignmentExpression' && isMember(outer.left)) {
    const root = rootOf(outer.left);
    return root.type === 'Identifier' && (root.name === 'exports' || root.name === 'module');
  }
  return isMember(outer) && isWritten(site.parent as Site);
}

/**
 * Who can call a function, which decides whether what it reads is eager:
 *
 *     run(() => a);                'call': any code may call it as the module loads
 *     const get = () => a;         the binding `get`: `a` is eager if `get` is
 *     export default () => a;      undefined: nothing in this module
 */
function ownerOf(deferred: Site, references: References): Binding | 'call' | undefined {
  let owner: Binding | undefined;
  for (let site: Site = deferred; site.parent; site = site.parent) {
    const { node } = site;
    const outer = site.parent.node;
    const isArgument = (isCall(outer) || outer.type === 'NewExpression') && outer.callee !== node;
    if (isArgument && !definesExport(outer.arguments[0])) return 'call';
    if (outer.type === 'TaggedTemplateExpression' || outer.type === 'Decorator') return 'call';
    if (node.type === 'VariableDeclarator' && node.id.type !== 'Identifier') return 'call';
    const id = node.type === 'AssignmentExpression' ? rootOf(node.left) : 'id' in node ? node.id : undefined;
    const binding = id ? references.bindingOf(id) : undefined;
    if (binding && references.topLevel.get(binding.id.name) === binding) owner = binding;
    else if (binding) return 'call';
  }
  return owner;
}

/** `Object.defineProperty(exports, …)` and `__export(a_exports, …)` store their getters. */
function definesExport(target: Site['node'] | undefined): boolean {
  return target?.type === 'Identifier' && /(^|_)exports$/.test(target.name);
}
