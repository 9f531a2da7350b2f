import type * as t from '@babel/types';
import { getBindingIdentifiers } from './babel-packages';
import { changedBy, helperCalled, interopOf } from './compiler-helpers';
import type { Effect } from './facts';
import { childrenOf, isTypeSyntax, type Binding, type References } from './references';
import { calleeOf, invokedFunction, isCall, isMarkedPure, isMember, isNamed, rootOf, stringOf, unwrap } from './syntax';

/** Something that a module does while loading, and that may or may not be an effect. */
export interface Doubt {
  kind: 'call' | 'change' | 'read';
  /** The call or decorator, the object that is changed, or the member that is read. */
  node: t.Node;
  at?: t.Node;
  /** Nothing reads the call's result. */
  isDropped?: boolean;
}

export interface Effects {
  first?: Effect;
  doubts: Doubt[];
  /** What each parameter of a called function expression is given. */
  given: Map<t.Node, t.Node | undefined>;
  /** The bindings, other than the module's own objects, that it assigns into. */
  mutated: Set<Binding>;
}

/** Finds what a module does while loading, beyond making its own values. `known` statements are passed over. */
export function findEffects(file: t.File, text: string, references: References, known: Set<t.Node>): Effects {
  const finder = new EffectFinder(text, references, known);
  finder.visit(file.program, false);
  const awaited = references.awaits.find(({ deferredIn }) => !deferredIn);
  if (awaited) finder.report('await', awaited.node);
  return finder;
}

class EffectFinder implements Effects {
  first?: Effect;
  readonly mutated = new Set<Binding>();
  /** How many static blocks are being visited. In one, `this` is the module's own class. */
  private staticBlocks = 0;
  private nesting = 0;
  readonly doubts: Doubt[] = [];
  readonly given = new Map<t.Node, t.Node | undefined>();

  constructor(
    private readonly text: string,
    private readonly references: References,
    private readonly known: Set<t.Node>,
  ) {}

  report(kind: Effect['kind'], node: t.Node): void {
    this.first ??= { kind, line: node.loc?.start.line ?? 0, isNested: this.nesting > 0 || undefined };
  }

  /** `isDiscarded`: nothing takes the node's value, so a call there is made for its effect. */
  visit(node: t.Node, isDiscarded: boolean): void {
    if (this.known.has(node) || isTypeSyntax(node)) return;
    switch (node.type) {
      case 'Identifier':
      case 'StringLiteral':
      case 'ImportDeclaration':
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
      case 'ObjectMethod':
        return;
      case 'ClassMethod':
      case 'ClassPrivateMethod':
        return node.decorators?.forEach((decorator) => this.visit(decorator, false));
      case 'ClassProperty':
      case 'ClassPrivateProperty':
      case 'ClassAccessorProperty':
        if (!node.static) return node.decorators?.forEach((decorator) => this.visit(decorator, false));
        break;
      case 'StaticBlock':
        this.staticBlocks++;
        for (const statement of node.body) this.visit(statement, false);
        this.staticBlocks--;
        return;
      case 'ClassDeclaration':
        // A decorated class that nothing refers to is there to be registered.
        if (node.decorators?.length && isDiscarded) this.report('call', node);
        break;
      case 'Decorator':
        this.doubts.push({ kind: 'call', node });
        break;
      case 'ExportNamedDeclaration':
        if (node.declaration?.type !== 'VariableDeclaration') break;
        return node.declaration.declarations.flatMap(childrenOf).forEach((child) => this.visit(child, false));
      case 'VariableDeclarator':
        if (!node.init || !this.isUnreadCall(node.id, unwrap(node.init))) break;
        this.doubts.push({ kind: 'call', node: unwrap(node.init), isDropped: true });
        return childrenOf(unwrap(node.init)).forEach((child) => this.visit(child, false));
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        if (!this.mayRunGetter(node)) break;
        this.doubts.push({ kind: 'read', node });
        return node.computed ? this.visit(node.property, false) : undefined;
      case 'ExpressionStatement':
        return this.visit(node.expression, true);
      case 'IfStatement':
        return this.visitNested(childrenOf(node), false);
      case 'ThrowStatement':
        return this.report('throw', node);
      case 'ForOfStatement':
        if (node.await) this.report('await', node);
        break;
      case 'SequenceExpression':
        return node.expressions.forEach((item, i, all) => this.visit(item, isDiscarded || i < all.length - 1));
      case 'LogicalExpression':
        // esbuild lists its exports for Node in `0 && (module.exports = …)`.
        if (node.operator === '&&' && node.left.type === 'NumericLiteral' && node.left.value === 0) return;
        this.visit(node.left, false);
        return this.visit(node.right, isDiscarded);
      case 'ConditionalExpression':
        this.visit(node.test, false);
        this.visit(node.consequent, isDiscarded);
        return this.visit(node.alternate, isDiscarded);
      case 'UnaryExpression':
        if (node.operator === 'delete') this.assign(node.argument);
        return this.visit(node.argument, isDiscarded || node.operator === 'void');
      case 'UpdateExpression':
        return this.assign(node.argument);
      case 'AssignmentExpression':
        this.assign(node.left);
        return this.visit(node.right, false);
      case 'CallExpression':
      case 'OptionalCallExpression':
      case 'NewExpression':
      case 'TaggedTemplateExpression':
      case 'ImportExpression':
        return this.call(node, isDiscarded);
    }
    if (unwrap(node) !== node) return this.visit(unwrap(node), isDiscarded);
    for (const child of childrenOf(node)) this.visit(child, this.isUnusedClass(child, node));
  }

  private visitNested(nodes: t.Node[], isDiscarded: boolean): void {
    this.nesting++;
    for (const node of nodes) this.visit(node, isDiscarded);
    this.nesting--;
  }

  private isUnusedClass(node: t.Node, parent: t.Node): boolean {
    if (node.type !== 'ClassDeclaration' || !node.id || parent.type.startsWith('Export')) return false;
    return this.references.bindingOf(node.id)?.references.length === 0;
  }

  /** `const id = client.use(hook)`, where nothing uses `id`. */
  private isUnreadCall(pattern: t.Node, value: t.Node): boolean {
    if (!(isCall(value) || value.type === 'NewExpression') || isMarkedPure(value, this.text)) return false;
    if (helperCalled(value) || invokedFunction(value) || isNamed(value.callee, 'require')) return false;
    const ids = Object.values(getBindingIdentifiers(pattern));
    return ids.every((id) => this.references.bindingOf(id)?.references.length === 0);
  }

  private mayRunGetter(node: t.Node): boolean {
    const binding = this.references.bindingOf(rootOf(node));
    return !!binding && (this.references.hasGetters || this.references.sourceOf(binding) !== undefined);
  }

  private call(node: t.Node, isDiscarded: boolean): void {
    if (isMarkedPure(node, this.text)) return;
    const invoked = invokedFunction(node);
    const changed = isCall(node) && changedBy(node);
    const isLoad = isCall(node) && isNamed(node.callee, 'require') && stringOf(node.arguments[0]) !== undefined;
    if (invoked && isCall(node)) {
      const args = node.arguments.slice(isMember(unwrap(node.callee)) ? 1 : 0);
      invoked.params.forEach((param, i) => this.given.set(param, args[i]));
      this.visitNested([invoked.body], isDiscarded);
    } else if (changed) this.assignInto(changed, node);
    else if (isDiscarded && !isLoad && !this.mayBeSeenInto(node)) this.report('call', node);
    else if (!isLoad && !interopOf(node) && node.type !== 'ImportExpression') {
      this.doubts.push({ kind: 'call', node, isDropped: isDiscarded });
    }
    const callee = isCall(node) ? calleeOf(node) : undefined;
    for (const child of childrenOf(node)) this.visit(child === callee && isMember(child) ? child.object : child, false);
  }

  /** A statement such as `names.set(…)` or `fill(table)`, as against one that calls a global or an imported function. */
  private mayBeSeenInto(node: t.Node): boolean {
    if (!isCall(node)) return false;
    const callee = calleeOf(node);
    const root = rootOf(callee);
    const binding = this.references.bindingOf(root);
    if (binding) return isMember(callee) || this.references.sourceOf(binding) === undefined;
    // `[a, b].forEach(…)` and `Object.keys(a).forEach(…)`
    return root.type === 'ArrayExpression' || (isCall(root) && isNamed(rootOf(root.callee), 'Object'));
  }

  private assign(wrapped: t.Node): void {
    const target = unwrap(wrapped);
    if (isMember(target)) this.assignInto(target.object, target);
    else if (target.type === 'Identifier') {
      if (!this.references.bindingOf(target) && target.name !== 'exports') this.report('assignment', target);
    } else if (target.type === 'ObjectProperty') this.assign(target.value);
    else if (target.type === 'AssignmentPattern') this.assign(target.left);
    else for (const child of childrenOf(target)) this.assign(child);
  }

  private assignInto(object: t.Node, at: t.Node): void {
    const binding = this.references.bindingOf(rootOf(object));
    const isOwn = this.isOwn(object, new Set());
    if (isOwn && !(binding && this.mayHoldOthers(binding, object))) return;
    if (!isOwn && binding) this.mutated.add(binding);
    const isImported = !!binding && this.references.sourceOf(binding) !== undefined;
    if (isOwn || isImported) this.doubts.push({ kind: 'change', node: object, at });
    else this.report('assignment', at);
  }

  /** `const root = getRoot(); root.a = 1` and `class B extends A {} B.kinds.b = B` may change what another module made. */
  private mayHoldOthers({ declaration }: Binding, object: t.Node): boolean {
    const init = declaration.type === 'VariableDeclarator' && declaration.init && unwrap(declaration.init);
    if (init && isCall(init)) return !invokedFunction(init) && !isMarkedPure(init, this.text);
    const inner = unwrap(object);
    return isMember(inner) && !isNamed(inner.property, 'prototype');
  }

  /** Whether a value was made by this module, rather than reached through a global or an import. */
  private isOwn(value: t.Node, seen: Set<Binding>): boolean {
    const node = rootOf(value);
    switch (node.type) {
      case 'Identifier':
        return this.isOwnName(node, seen);
      case 'ThisExpression':
        return this.staticBlocks > 0;
      case 'AssignmentExpression':
        return this.isOwn(node.right, seen);
      case 'LogicalExpression':
        return this.isOwn(node.left, seen) && this.isOwn(node.right, seen);
      case 'ConditionalExpression':
        return this.isOwn(node.consequent, seen) && this.isOwn(node.alternate, seen);
      case 'CallExpression': {
        const isFresh = !isNamed(node.callee, 'require') && !interopOf(node);
        const passedOn = changedBy(node);
        // `getStore().x = 1` assigns into whatever the call found; `const a = memo(…)` makes `a`.
        return passedOn ? this.isOwn(passedOn, seen) : isFresh && seen.size > 0;
      }
      default:
        return true;
    }
  }

  private isOwnName(node: t.Identifier, seen: Set<Binding>): boolean {
    const binding = this.references.bindingOf(node);
    if (!binding) return ['exports', 'module', 'undefined'].includes(node.name);
    if (seen.has(binding)) return true;
    seen.add(binding);
    const { declaration, id } = binding;
    if (/^(TS)?Import/.test(declaration.type)) return false;
    const assigned = binding.references.flatMap(({ node: use, parent }) =>
      parent?.node.type === 'AssignmentExpression' && parent.node.left === use ? [parent.node.right] : [],
    );
    const isLoopVariable = declaration.type === 'VariableDeclarator' && !declaration.init && assigned.length === 0;
    if (isLoopVariable) return false;
    const initial = declaration.type === 'VariableDeclarator' ? declaration.init : this.given.get(id);
    return [initial, ...assigned].every((source) => !source || this.isOwn(source, seen));
  }
}
