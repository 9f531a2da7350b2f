import type * as t from '@babel/types';
import { changedBy, interopOf } from './compiler-helpers';
import type { Effect } from './facts';
import { armsTaken } from './module-system';
import { childrenOf, isTypeSyntax, type Binding, type References } from './references';
import { calleeOf, invokedFunction, isCall, isMarkedPure, isMember, isNamed, rootOf, stringOf, unwrap } from './syntax';

export interface Effects {
  first?: Effect;
  /** The bindings, other than the module's own objects, that it assigns into. */
  mutated: Set<Binding>;
}

/**
 * Finds the first statement that is an effect by its look alone, such as `register()` or `window.a = 1`. It saves
 * running the outline. Finding none proves nothing: only `graph/loading` can prove a module pure. `boilerplate` has a
 * compiler's statements that only pass exports on, which are passed over.
 */
export function findEffects(
  file: t.File,
  text: string,
  references: References,
  boilerplate: ReadonlySet<t.Node>,
): Effects {
  const finder = new EffectFinder(text, references, boilerplate);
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
  /** How many `if` statements and called functions are being visited. See `Effect.isNested`. */
  private nesting = 0;
  /** What each parameter of a called function expression is given. */
  private readonly given = new Map<t.Node, t.Node | undefined>();

  constructor(
    private readonly text: string,
    private readonly references: References,
    private readonly boilerplate: ReadonlySet<t.Node>,
  ) {}

  report(kind: Effect['kind'], node: t.Node): void {
    this.first ??= { kind, line: node.loc?.start.line ?? 0, isNested: this.nesting > 0 || undefined };
  }

  /** `isDiscarded`: nothing takes the node's value, so a call there is made for its effect. */
  visit(node: t.Node, isDiscarded: boolean): void {
    if (this.boilerplate.has(node) || isTypeSyntax(node)) return;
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
      case 'ExpressionStatement':
        return this.visit(node.expression, true);
      case 'IfStatement':
        return this.visitNested([node.test, ...armsTaken(node, this.references)], false);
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
        return armsTaken(node, this.references).forEach((arm) => this.visit(arm, isDiscarded));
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

  private call(node: t.Node, isDiscarded: boolean): void {
    if (isMarkedPure(node, this.text)) return;
    // Vite turns `import.meta.glob('./rules/*.js', { eager: true })` into imports, of files that may register themselves.
    const isGlob = isCall(node) && rootOf(node.callee).type === 'MetaProperty';
    if (isGlob && /\.glob\b[^]*\beager\b/.test(this.text.slice(node.start ?? 0, node.end ?? 0)))
      this.report('call', node);
    const invoked = invokedFunction(node);
    const changed = isCall(node) && changedBy(node);
    const isLoad = isCall(node) && isNamed(node.callee, 'require') && stringOf(node.arguments[0]) !== undefined;
    if (invoked && isCall(node)) {
      const args = node.arguments.slice(isMember(unwrap(node.callee)) ? 1 : 0);
      invoked.params.forEach((param, i) => this.given.set(param, args[i]));
      this.visitNested([invoked.body], isDiscarded);
    } else if (changed) this.assignInto(changed, node);
    else if (isDiscarded && !isLoad && !this.isLeftToInterpreter(node)) this.report('call', node);
    const callee = isCall(node) ? calleeOf(node) : undefined;
    for (const child of childrenOf(node)) this.visit(child === callee && isMember(child) ? child.object : child, false);
  }

  /**
   * Whether a call whose result is dropped may still change only the module's own objects, as `names.set(…)` and a local
   * `fill(table)` may. Running the outline will tell. A call of a global or an imported function counts as an effect.
   */
  private isLeftToInterpreter(node: t.Node): boolean {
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
    if (isOwn) return;
    if (binding) this.mutated.add(binding);
    // A change to an imported object matters only if that object's module loads, which takes the graph to tell.
    if (!binding || this.references.sourceOf(binding) === undefined) this.report('assignment', at);
  }

  /**
   * Whether a value looks made by this module, rather than reached through a global or an import. `seen` has the
   * variables that were followed to get to it.
   */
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
        // `getStore().x = 1` assigns into whatever the call found. In `const A = memo(…); A.x = 1` the call makes `A`.
        const isInVariable = seen.size > 0;
        return passedOn ? this.isOwn(passedOn, seen) : isFresh && isInVariable;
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
    // The `item` of `for (const item of imported) item.x = 1` has no value in its declaration, and may be anyone's.
    const isLoopVariable = declaration.type === 'VariableDeclarator' && !declaration.init && assigned.length === 0;
    if (isLoopVariable) return false;
    const initial = declaration.type === 'VariableDeclarator' ? declaration.init : this.given.get(id);
    return [initial, ...assigned].every((source) => !source || this.isOwn(source, seen));
  }
}
