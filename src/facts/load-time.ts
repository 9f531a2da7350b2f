import type { Binding, References } from './references';
import { isCall, isMember, isWritten, rootOf, type Site } from './syntax';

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

/** Who can call a function: a call that it is an argument of, or whoever holds the binding that it is stored in. */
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
