import type * as t from '@babel/types';
import { addTo } from '../files/remember';
import { getBindingIdentifiers, VISITOR_KEYS } from './babel-packages';
import { invokedFunction, isWrapper, isWritten, type Site } from './syntax';

export interface Binding {
  id: t.Identifier;
  /** The declarator, import specifier, function or class that declares it. For a parameter, its function. */
  declaration: t.Node;
  /** Each use as a value. */
  references: Site[];
  /** The function that it is local to. Absent outside any function. */
  owner?: t.Node;
}

type LexicalScope = { names: Map<string, Binding>; parent?: LexicalScope; owner?: t.Node };

/** Keys below which there are only types, or names that refer to nothing. */
const SKIPPED_KEYS = new Set([
  'typeAnnotation',
  'returnType',
  'typeParameters',
  'typeArguments',
  'superTypeParameters',
  'superTypeArguments',
  'implements',
  'predicate',
  'label',
  'exported',
  'closingElement',
]);

/** The forms of a parameter. Their decorators are visited with the method. */
const PARAMETERS = /^(Identifier|TSParameterProperty|RestElement|\w+Pattern)$/;

const TYPESCRIPT_VALUES =
  /^TS(Enum|Module(Declaration|Block)|ParameterProperty|ExportAssignment|ImportEquals|Qualified)/;

export function isTypeSyntax(node: t.Node): boolean {
  const { type } = node;
  if ((node as { declare?: boolean | null }).declare) return true;
  if (type.startsWith('TS')) return !isWrapper(node) && !TYPESCRIPT_VALUES.test(type);
  return type.startsWith('Declare') || type === 'TypeAlias' || type === 'OpaqueType' || type === 'InterfaceDeclaration';
}

/**
 * Which declaration each name in a program refers to. It works on bare nodes, several times faster than Babel's
 * scopes, and so also on a tree that other plugins have changed without keeping their scopes current.
 */
export class References {
  readonly topLevel: Map<string, Binding>;
  /** The uses of each name that the file does not declare. */
  readonly globals = new Map<string, Site[]>();
  readonly awaits: Site[] = [];
  readonly importMetas: Site[] = [];
  /** The argument of each `import()`. */
  readonly dynamicImports: (t.Node | undefined)[] = [];
  /** The variables that a function other than their own assigns to. */
  readonly assignedByInnerFunctions = new Set<string>();
  /** From a function that assigns to the variable that holds it to that name: `function f() { f = g; }`. */
  readonly ownNameAssignedBy = new Map<t.Node, string>();
  hasJsx = false;
  hasDecorators = false;
  usesThis = false;
  /** From an import specifier to its path. */
  private readonly sources = new Map<t.Node, string>();
  private readonly exportedDeclarators = new Set<t.Node>();
  private readonly bindings = new Map<t.Node, Binding>();

  constructor(program: t.Program) {
    const scope: LexicalScope = { names: new Map() };
    this.topLevel = scope.names;
    this.declareAll(program.body, scope, true);
    this.visitChildren({ node: program }, scope);
  }

  /** The binding that an identifier declares or refers to. */
  bindingOf(node: t.Node): Binding | undefined {
    return this.bindings.get(node);
  }

  /** Whether a variable is declared by `export let a`. */
  isExportedDeclaration({ declaration }: Binding): boolean {
    return this.exportedDeclarators.has(declaration);
  }

  /** The path from which a name is imported. */
  sourceOf({ declaration }: Binding): string | undefined {
    return this.sources.get(declaration);
  }

  /** What a variable that is never assigned again was set to. */
  initializerOf(node: t.Node): t.Node | undefined {
    const binding = this.bindings.get(node);
    if (binding?.declaration.type !== 'VariableDeclarator' || binding.declaration.id !== binding.id) return undefined;
    return binding.references.some(isWritten) ? undefined : (binding.declaration.init ?? undefined);
  }

  private visit(node: t.Node, parent: Site, scope: LexicalScope): void {
    const site: Site = { node, parent, deferredIn: parent.deferredIn };
    switch (node.type) {
      case 'Identifier':
        return this.refer(site, node.name, scope);
      case 'JSXIdentifier':
        if (parent.node.type === 'JSXMemberExpression' || /^[^a-z]/.test(node.name)) this.refer(site, node.name, scope);
        return;
      case 'StringLiteral':
      case 'ImportDeclaration':
      case 'PrivateName':
        return;
      case 'ExportNamedDeclaration':
        if (node.source || node.exportKind === 'type') return;
        if (node.declaration?.type !== 'VariableDeclaration') break;
        for (const declarator of node.declaration.declarations) this.exportedDeclarators.add(declarator);
        break;
      case 'ExportSpecifier':
        if (node.exportKind === 'type') return;
        break;
      case 'JSXElement':
      case 'JSXFragment':
        this.hasJsx = true;
        break;
      case 'ClassMethod':
      case 'ClassPrivateMethod':
        // The site is copied, since `enterScope` will mark it as deferred, and these decorators run with the class.
        this.visitParameterDecorators({ ...site }, node.params, scope);
        break;
      case 'Decorator':
        this.hasDecorators = true;
        break;
      case 'ThisExpression':
        this.usesThis ||= isInPlainFunction(site);
        return;
      case 'MetaProperty':
        this.importMetas.push(site);
        return;
      case 'Import':
        this.dynamicImports.push((parent.node as t.CallExpression).arguments[0]);
        return;
      case 'ImportExpression':
        this.dynamicImports.push(node.source);
        break;
      case 'AwaitExpression':
        this.awaits.push(site);
        break;
      case 'ClassProperty':
      case 'ClassPrivateProperty':
      case 'ClassAccessorProperty':
        if (!node.static) site.deferredIn ??= site;
        break;
    }
    if (!isTypeSyntax(node)) this.visitChildren(site, this.enterScope(site, scope));
  }

  private visitChildren(site: Site, scope: LexicalScope): void {
    const node = site.node as unknown as Record<string, t.Node | (t.Node | null)[] | null | undefined>;
    const isDeferred = site.deferredIn === site;
    for (const key of VISITOR_KEYS[site.node.type] ?? []) {
      const child = node[key];
      if (!child || SKIPPED_KEYS.has(key) || isPlainName(site.node, key)) continue;
      if (key === 'decorators' && PARAMETERS.test(site.node.type)) continue;
      // A member's decorators and computed key run with its class, not with its body.
      const from = isDeferred && (key === 'decorators' || key === 'key') ? { ...site, deferredIn: undefined } : site;
      if (!Array.isArray(child)) this.visit(child, from, scope);
      else for (const item of child) if (item) this.visit(item, from, scope);
    }
  }

  /** The decorator of `create(@Body(pipe) body)` runs with the class, where the method's own names do not exist. */
  private visitParameterDecorators(method: Site, parameters: t.Node[], scope: LexicalScope): void {
    for (const parameter of parameters) {
      const holders = parameter.type === 'AssignmentPattern' ? [parameter, parameter.left] : [parameter];
      const decorators = holders.flatMap((holder) => ('decorators' in holder && holder.decorators) || []);
      for (const decorator of decorators) this.visit(decorator, method, scope);
    }
  }

  private enterScope(site: Site, parent: LexicalScope): LexicalScope {
    const { node } = site;
    const inner = (): LexicalScope => ({ names: new Map(), parent, owner: parent.owner });
    switch (node.type) {
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
      case 'ObjectMethod':
      case 'ClassMethod':
      case 'ClassPrivateMethod': {
        if (!runsOnTheSpot(site)) site.deferredIn ??= site;
        const scope: LexicalScope = { names: new Map(), parent, owner: node };
        for (const param of node.params) {
          this.declare(param.type === 'TSParameterProperty' ? param.parameter : param, node, scope);
        }
        if (node.body.type === 'BlockStatement') this.declareAll(node.body.body, scope, true);
        if (node.type === 'FunctionExpression' && node.id) this.declare(node.id, node, scope);
        return scope;
      }
      case 'BlockStatement':
        // The body of a function shares the scope of its parameters.
        if (site.parent && 'params' in site.parent.node) return parent;
        return this.declareAll(node.body, inner(), false);
      case 'StaticBlock':
      case 'TSModuleBlock':
        return this.declareAll(node.body, inner(), true);
      case 'SwitchStatement':
        return this.declareAll(
          node.cases.flatMap(({ consequent }) => consequent),
          inner(),
          false,
        );
      case 'ForStatement':
        return this.declareAll(node.init ? [node.init] : [], inner(), false);
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.declareAll([node.left], inner(), false);
      case 'CatchClause':
        return node.param ? this.declare(node.param, node, inner()) : parent;
      case 'ClassExpression':
        return node.id ? this.declare(node.id, node, inner()) : parent;
      default:
        return parent;
    }
  }

  /** Declares what `statements` declare. A scope that `ownsVars` takes the `var`s of nested blocks too. */
  private declareAll(statements: t.Node[], scope: LexicalScope, ownsVars: boolean): LexicalScope {
    for (const statement of statements) {
      const isExport = statement.type === 'ExportNamedDeclaration' || statement.type === 'ExportDefaultDeclaration';
      const node = isExport ? statement.declaration : statement;
      if (!node || node.type === 'ExpressionStatement' || isTypeSyntax(node)) continue;
      if (node.type === 'VariableDeclaration') {
        if (ownsVars || node.kind !== 'var') for (const one of node.declarations) this.declare(one.id, one, scope);
      } else if (node.type === 'ImportDeclaration') {
        for (const specifier of node.specifiers) {
          this.declare(specifier.local, specifier, scope);
          this.sources.set(specifier, node.source.value);
        }
      } else if (node.type.endsWith('Declaration')) {
        if ('id' in node && node.id) this.declare(node.id, node, scope);
      } else if (ownsVars) {
        for (const one of nestedVars(node)) this.declare(one.id, one, scope);
      }
    }
    return scope;
  }

  private declare(pattern: t.Node, declaration: t.Node, scope: LexicalScope): LexicalScope {
    for (const id of pattern.type === 'Identifier' ? [pattern] : Object.values(getBindingIdentifiers(pattern))) {
      if (scope.names.has(id.name)) continue;
      const binding = { id, declaration, references: [], owner: scope.owner };
      scope.names.set(id.name, binding);
      this.bindings.set(id, binding);
    }
    return scope;
  }

  private refer(site: Site, name: string, innermost: LexicalScope): void {
    for (let scope: LexicalScope | undefined = innermost; scope; scope = scope.parent) {
      const binding = scope.names.get(name);
      if (!binding) continue;
      // In `{ a }` one node may be both the key and the declared name.
      if (binding.id !== site.node) binding.references.push(site);
      this.bindings.set(site.node, binding);
      // A class field is no function, but runs as late as one: `class A { id = count++ }`.
      const isInner = binding.owner !== innermost.owner || (!!site.deferredIn && !('params' in site.deferredIn.node));
      if (isInner && isWritten(site)) this.noteInnerAssignment(binding, innermost.owner);
      return;
    }
    addTo(this.globals, name, site);
  }

  private noteInnerAssignment({ id, declaration }: Binding, assigner: t.Node | undefined): void {
    this.assignedByInnerFunctions.add(id.name);
    const isInDeclaration =
      !!assigner && (declaration.start ?? 0) <= (assigner.start ?? 0) && (assigner.end ?? 0) <= (declaration.end ?? 0);
    if (isInDeclaration) this.ownNameAssignedBy.set(assigner, id.name);
  }
}

/** The `b` of `a.b`, `{ b: 1 }` and `<a b="" />`. */
function isPlainName(node: t.Node, key: string): boolean {
  if (key === 'property' || key === 'key') return !(node as { computed?: boolean }).computed;
  if (key === 'name') return node.type === 'JSXAttribute';
  return (key === 'id' && node.type === 'TSEnumMember') || (key === 'right' && node.type === 'TSQualifiedName');
}

/** `(function () {})()`. The call is at most three nodes up, as in `(function () {}).call(this)` with its parentheses. */
function runsOnTheSpot(site: Site): boolean {
  let outer = site.parent;
  for (let level = 0; outer && level < 3; level++) {
    if (invokedFunction(outer.node) === site.node) return true;
    outer = outer.parent;
  }
  return false;
}

/** Whether a `this` is that of an outermost `function`, which an importer could call as `lib.f()`. */
function isInPlainFunction(site: Site): boolean {
  for (let outer = site.parent; outer; outer = outer.parent) {
    const { type } = outer.node;
    if (type === 'FunctionDeclaration' || type === 'FunctionExpression') return outer === site.deferredIn;
    if (type === 'ClassBody' || type === 'ObjectMethod') return false;
  }
  return false;
}

/** The `var` declarations in a statement and its inner blocks, which belong to the function around it. */
export function nestedVars(node: t.Node): t.VariableDeclarator[] {
  if (node.type === 'VariableDeclaration') return node.kind === 'var' ? node.declarations : [];
  if (!/Statement$|^SwitchCase$|^CatchClause$/.test(node.type)) return [];
  return childrenOf(node).flatMap(nestedVars);
}

export function childrenOf(node: t.Node): t.Node[] {
  const fields = node as unknown as Record<string, t.Node | (t.Node | null)[] | null | undefined>;
  const children: t.Node[] = [];
  for (const key of VISITOR_KEYS[node.type] ?? []) {
    const child = fields[key];
    if (!child) continue;
    if (!Array.isArray(child)) children.push(child);
    else for (const item of child) if (item) children.push(item);
  }
  return children;
}
