import type * as t from '@babel/types';
import { changedBy, interopOf } from './compiler-helpers';
import type { Doubt, Effects } from './effects';
import { importedName } from './es-module';
import {
  CALLS_BACK,
  emptyOutline,
  type CallTerm,
  type Members,
  type Outline,
  type OutlinedFunction,
  type Step,
  type Term,
} from './outline';
import { childrenOf, isTypeSyntax, type Binding, type References } from './references';
import {
  calleeOf,
  isCall,
  isInlineFunction,
  isMarkedPure,
  isMember,
  isNamed,
  isWritten,
  keyOf,
  rewrap,
  rootOf,
  stringOf,
  unwrap,
  type Site,
} from './syntax';

const FUNCTIONS = /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/;
const BRANCHES = /^(If|Switch|For|While|DoWhile)Statement$|^CatchClause$/;
/** How many constants are followed before a name is left for the whole outline. */
const MAX_INLINED = 3;

/** Turns syntax into terms. On its own it leaves out the file's functions and variables, which few questions need. */
export class TermReader {
  /** Something was left out that runs while the module loads. */
  isIncomplete = false;
  private inlined = 0;

  constructor(protected readonly references: References) {}

  stepOf({ kind, node, at = node, isDropped }: Doubt): Step {
    const line = at.loc?.start.line ?? 0;
    if (kind === 'change') return { do: 'change', line, object: this.term(node) };
    if (kind === 'read') return { do: 'read', line, value: this.term(node) };
    const call = node.type === 'Decorator' ? (['call', this.term(node.expression), []] as CallTerm) : this.call(node);
    return { do: 'call', line, call, result: isDropped ? 'dropped' : undefined };
  }

  term(wrapped: t.Node | null | undefined): Term {
    if (!wrapped) return 0;
    const node = unwrap(wrapped);
    switch (node.type) {
      case 'Identifier':
        return this.name(node);
      case 'ThisExpression':
        return ['this'];
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return ['member', this.term(node.object), memberKey(node) ?? null];
      case 'CallExpression':
      case 'OptionalCallExpression': {
        const source = isNamed(node.callee, 'require') ? stringOf(node.arguments[0]) : undefined;
        if (source !== undefined) return ['require', source];
        return interopOf(node) ? this.term(node.arguments[0]) : this.term(changedBy(node)) || this.call(node);
      }
      case 'NewExpression':
      case 'TaggedTemplateExpression':
        return this.call(node);
      case 'SequenceExpression':
        return this.term(node.expressions.at(-1));
      case 'AssignmentExpression':
        return node.operator === '=' ? this.term(node.right) : this.either([node.left, node.right]);
      case 'LogicalExpression':
        return this.either([node.left, node.right]);
      case 'ConditionalExpression':
        return this.either([node.consequent, node.alternate]);
      case 'AwaitExpression':
      case 'SpreadElement':
        return this.term(node.argument);
      case 'ArrayExpression':
        return ['array', node.elements.map((item) => this.term(item)).filter(Boolean)];
      case 'ObjectExpression': {
        const spreads = node.properties.filter(({ type }) => type === 'SpreadElement');
        return ['object', this.members(node.properties), spreads.map((spread) => this.term(spread))];
      }
      default:
        return FUNCTIONS.test(node.type) || /^Class(Declaration|Expression)$/.test(node.type) ? this.code(node) : 0;
    }
  }

  /** A function or a class. */
  protected code(node: t.Node): Term {
    void node;
    return 0;
  }

  protected variable(binding: Binding): Term {
    if (this.references.topLevel.get(binding.id.name) !== binding) this.isIncomplete = true;
    const initial = this.inlined < MAX_INLINED ? this.references.initializerOf(binding.id) : undefined;
    if (!initial || !(isCall(unwrap(initial)) || isMember(unwrap(initial)))) return ['local', binding.id.name];
    this.inlined++;
    const term = this.term(initial);
    this.inlined--;
    return term;
  }

  protected members(nodes: t.Node[]): Members {
    return nodes.flatMap((node): Members => {
      const key = memberKey(node);
      const term = key === undefined ? 0 : this.term('value' in node ? (node.value as t.Node) : node);
      if (key === undefined || !term || ('kind' in node && node.kind === 'set')) return [];
      return [[key, 'kind' in node && node.kind === 'get' && term[0] === 'function' ? ['getter', term[1]] : term]];
    });
  }

  protected call(node: t.Node): CallTerm {
    if (node.type === 'TaggedTemplateExpression') return ['call', this.term(node.tag), [0]];
    const { callee, arguments: args } = node as t.CallExpression | t.NewExpression;
    const target = isCall(node) ? calleeOf(node) : callee;
    const callsBack = isMember(target) && CALLS_BACK.test(keyOf(target) ?? '') && args.some(isInlineFunction);
    if (callsBack || /Function|Class/.test(unwrap(target).type)) this.isIncomplete = true;
    const terms = args.map((argument) => this.term(argument));
    while (terms.length > 1 && terms.at(-1) === 0) terms.pop();
    return [node.type === 'NewExpression' ? 'new' : 'call', this.term(target), terms];
  }

  private name(node: t.Identifier): Term {
    const binding = this.references.bindingOf(node);
    if (!binding) return /^(undefined|arguments|exports|module)$/.test(node.name) ? 0 : ['global', node.name];
    const source = this.references.sourceOf(binding);
    if (source === undefined) return this.variable(binding);
    const name = importedName(binding.declaration as t.ImportSpecifier);
    return name === undefined ? ['import', source] : ['member', ['import', source], name];
  }

  private either(nodes: t.Node[]): Term {
    const choices = nodes.map((node) => this.term(node)).filter(Boolean);
    return choices.length > 1 ? ['either', choices] : (choices[0] ?? 0);
  }
}

/** Outlines a whole file: all that its exports and its load-time steps can reach. */
export class OutlineReader extends TermReader {
  private readonly outline = emptyOutline();
  private readonly variables = new Map<Binding, number>();
  private readonly functions = new Map<t.Node, number>();
  /** Bodies are read from a queue, as functions may refer to each other thousands deep. */
  private readonly unread: (() => void)[] = [];

  constructor(
    references: References,
    private readonly text: string,
    private readonly effects: Effects,
  ) {
    super(references);
  }

  read(exported: Map<string, t.Node>): Outline {
    const { outline, references } = this;
    outline.steps = this.effects.doubts.map((doubt) => this.stepOf(doubt));
    outline.exports = [...exported].map(([name, node]) => [name, this.term(node)]);
    for (const [name, binding] of references.topLevel) {
      if (references.sourceOf(binding) === undefined) outline.locals.push([name, this.indexOf(binding)]);
    }
    for (const read of this.unread) read();
    return outline;
  }

  protected override variable(binding: Binding): Term {
    return ['variable', this.indexOf(binding)];
  }

  protected override code(node: t.Node): Term {
    if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') return ['function', this.functionAt(node)];
    const isStatic = (member: t.Node): boolean => 'static' in member && !!member.static;
    const { body } = node.body;
    const constructor = body.find((member) => member.type === 'ClassMethod' && member.kind === 'constructor');
    const others = body.filter((member) => member !== constructor);
    const fields = others.filter((member) => 'value' in member && !isStatic(member));
    const index = this.functionAt(constructor ?? node, fields);
    const [methods, statics] = [others.filter((member) => !isStatic(member)), others.filter(isStatic)];
    return ['class', index, this.term(node.superClass), this.members(methods), this.members(statics)];
  }

  private indexOf(binding: Binding): number {
    let index = this.variables.get(binding);
    if (index !== undefined) return index;
    const owner = binding.owner ? this.functionAt(binding.owner) : -1;
    const changes = owner < 0 && binding.references.some(isChangedByFunction);
    const values: Term[] = [];
    index = this.outline.variables.push({ owner, values, changes: changes || undefined }) - 1;
    this.variables.set(binding, index);
    this.unread.push(() => values.push(...this.valuesOf(binding).filter(Boolean)));
    return index;
  }

  private valuesOf({ id, declaration, references, owner }: Binding): Term[] {
    const assigned = references.flatMap(({ node, parent }) =>
      parent?.node.type === 'AssignmentExpression' && parent.node.left === node ? [this.term(parent.node.right)] : [],
    );
    if (declaration.type === 'VariableDeclarator') {
      const collection = this.references.loopedOver(declaration);
      const source: Term = collection ? ['member', this.term(collection), null] : this.term(declaration.init);
      return [partOf(declaration.id, id, source), ...assigned];
    }
    const isParameter = declaration === owner && !('id' in declaration && declaration.id === id);
    if (!isParameter) return [this.term(declaration), ...assigned];
    const given = (declaration as t.Function).params.map((param, i) => partOf(param, id, ['argument', i]));
    return [...given, this.term(this.effects.given.get(id)), ...assigned];
  }

  private functionAt(node: t.Node, fields: t.Node[] = []): number {
    let index = this.functions.get(node);
    if (index !== undefined) return index;
    const isArrow = node.type === 'ArrowFunctionExpression' || undefined;
    const outlined: OutlinedFunction = { steps: [], returns: [], isArrow };
    this.functions.set(node, (index = this.outline.functions.push(outlined) - 1));
    this.unread.push(() => {
      const body = new BodyReader(this, outlined, node);
      for (const field of fields) body.visit((field as t.ClassProperty).value, 'used');
      if (FUNCTIONS.test(node.type)) body.read(node as t.Function);
    });
    return index;
  }

  /** The step for a call in a function's body, if it needs one. */
  callStep(node: t.Node, result: Result): Step | undefined {
    if (isMarkedPure(node, this.text) || interopOf(node)) return undefined;
    const line = node.loc?.start.line ?? 0;
    const changed = isCall(node) && changedBy(node);
    if (changed) return { do: 'change', line, object: this.term(changed) };
    if (isCall(node) && (isNamed(node.callee, 'require') || /^(Super|Import)$/.test(node.callee.type)))
      return undefined;
    return { do: 'call', line, call: this.call(node), result: result === 'used' ? undefined : result };
  }

  /** The step for assigning to a name, or for reading one, in the body of `owner`. */
  nameStep(node: t.Identifier, owner: t.Node, isAssigned: boolean): Step | undefined {
    const line = node.loc?.start.line ?? 0;
    const binding = this.references.bindingOf(node);
    if (!binding) return isAssigned && node.name !== 'exports' ? { do: 'assign', line } : undefined;
    if (binding.owner === owner || this.references.sourceOf(binding) !== undefined) return undefined;
    if (isAssigned) return { do: 'assign', line, variable: this.indexOf(binding) };
    const changes = !binding.owner && this.outline.variables[this.indexOf(binding)]?.changes;
    return changes ? { do: 'read', line, value: this.variable(binding) } : undefined;
  }
}

/** What becomes of an expression's value. */
type Result = 'used' | 'dropped' | 'returned';

/** Lists the steps of one function. */
class BodyReader {
  private branches = 0;
  /** Whatever follows a `return` runs only under a condition. */
  private hasReturned = false;

  constructor(
    private readonly reader: OutlineReader,
    private readonly outlined: OutlinedFunction,
    private readonly owner: t.Node,
  ) {}

  read({ body, generator }: t.Function): void {
    if (generator) return;
    if (body.type === 'BlockStatement') this.visit(body, 'used');
    else this.readReturn(body);
  }

  visit(wrapped: t.Node | null | undefined, result: Result): void {
    const node = wrapped && unwrap(wrapped);
    if (!node || isTypeSyntax(node) || FUNCTIONS.test(node.type) || /^(Class|JSX)/.test(node.type)) return;
    switch (node.type) {
      case 'Identifier':
        return this.add(this.reader.nameStep(node, this.owner, false));
      case 'ThrowStatement':
        return;
      case 'ReturnStatement':
        return this.readReturn(node.argument);
      case 'ExpressionStatement':
        return this.visit(node.expression, 'dropped');
      case 'SequenceExpression':
        return node.expressions.forEach((item, i, all) => this.visit(item, i < all.length - 1 ? 'dropped' : result));
      case 'LogicalExpression':
        return this.branch(node.left, [node.right], result);
      case 'ConditionalExpression':
        return this.branch(node.test, [node.consequent, node.alternate], result);
      case 'UnaryExpression':
        if (node.operator === 'delete') this.assign(node.argument);
        return this.visit(node.argument, node.operator === 'void' ? 'dropped' : 'used');
      case 'UpdateExpression':
        return this.assign(node.argument);
      case 'AssignmentExpression':
        this.assign(node.left, node.right);
        return this.visit(node.right, 'used');
      case 'CallExpression':
      case 'OptionalCallExpression':
      case 'NewExpression':
      case 'TaggedTemplateExpression':
        this.add(this.reader.callStep(node, result));
    }
    if (BRANCHES.test(node.type)) this.branch(undefined, childrenOf(node), 'used');
    else for (const child of childrenOf(node)) this.visit(child, 'used');
  }

  private readReturn(value: t.Node | null | undefined): void {
    this.visit(value, 'returned');
    const term = this.reader.term(value);
    if (term) this.outlined.returns.push(term);
    this.hasReturned = true;
  }

  private branch(test: t.Node | undefined, arms: t.Node[], result: Result): void {
    this.visit(test, 'used');
    this.branches++;
    for (const arm of arms) this.visit(arm, result);
    this.branches--;
  }

  private assign(wrapped: t.Node, value?: t.Node): void {
    const target = unwrap(wrapped);
    if (target.type === 'Identifier') return this.add(this.reader.nameStep(target, this.owner, true));
    if (!isMember(target)) return;
    const [object, line] = [this.reader.term(target.object), target.loc?.start.line ?? 0];
    // Only what a constructor keeps is looked up later.
    const kept = object && object[0] === 'this' ? { key: memberKey(target), value: this.reader.term(value) } : {};
    this.add({ do: 'change', line, object, ...kept });
    this.visit(target.object, 'used');
  }

  private add(step: Step | undefined): void {
    if (step) this.outlined.steps.push(this.branches > 0 || this.hasReturned ? { ...step, isConditional: true } : step);
  }
}

/** `keyOf`, for the members of a class too. */
function memberKey(node: t.Node): string | undefined {
  const key = isMember(node) ? node.property : 'key' in node ? (node.key as t.Node) : undefined;
  if (key?.type === 'PrivateName') return `#${key.id.name}`;
  return key?.type === 'Identifier' && !(node as t.ClassMethod).computed ? key.name : stringOf(key);
}

/** The part of `source` that a pattern gives to `id`. */
function partOf(pattern: t.Node | null, id: t.Node, source: Term): Term {
  if (pattern === id) return source;
  const first = (parts: Term[]): Term => parts.find(Boolean) ?? 0;
  switch (source && pattern?.type) {
    case 'ObjectPattern':
      return first((pattern as t.ObjectPattern).properties.map((property) => partOf(property, id, source)));
    case 'ObjectProperty':
      return partOf((pattern as t.ObjectProperty).value, id, ['member', source, keyOf(pattern as t.Node) ?? null]);
    case 'ArrayPattern':
      return first((pattern as t.ArrayPattern).elements.map((item) => partOf(item, id, ['member', source, null])));
    case 'AssignmentPattern':
      return partOf((pattern as t.AssignmentPattern).left, id, source);
    case 'TSParameterProperty':
      return partOf((pattern as t.TSParameterProperty).parameter, id, source);
    default:
      return 0;
  }
}

/** `locale = next` or `state.locale = next`, in a function. */
export function isChangedByFunction(site: Site): boolean {
  const { parent } = rewrap(site);
  const isHolder = isMember(parent?.node) && rootOf(parent.node) === site.node && keyOf(parent.node) !== undefined;
  return !!site.deferredIn && (isWritten(site) || (isHolder && isWritten(parent)));
}
