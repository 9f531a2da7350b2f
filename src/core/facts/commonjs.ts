import type * as t from '@babel/types';
import { helperCalled, interopOf, type Interop } from './compiler-helpers';
import type { Access, Facts } from './facts';
import { childrenOf } from './references';
import type { RequestList, Source } from './request-list';
import {
  calleeOf,
  dottedName,
  isCall,
  isInlineFunction,
  isMember,
  isNamed,
  isWritten,
  keyOf,
  returnedBy,
  stringOf,
  unwrap,
  type Site,
} from './syntax';
import type { HandedOn } from './compiled-use';

/** A required module, as an interop helper presents it. */
type Required = { from: number; interop?: Interop };
/** An export that comes from another module. */
type Reexported = { from: number; access: Access; isCopy?: true };

/** Reads the exports of CommonJS, as people write it and as Babel, tsc, esbuild, SWC and Rollup emit it. */
export class CommonJsReader {
  /** The statements that only pass exports on. */
  readonly boilerplate = new Set<t.Node>();
  readonly handedOn: HandedOn = { copies: new Set(), getters: new Set(), stars: new Map(), readBack: new Set() };
  /** From each exported name to the expression of its value. '' stands for `module.exports` itself. */
  readonly values = new Map<string, t.Node>();
  /** The names in the order in which they are first defined. */
  private readonly order = new Set<string>();
  /** From each exported name to where it comes from. */
  private readonly exported = new Map<string, Reexported | 'local'>();
  /** The `exports` and `module.exports` expressions whose use has been accounted for. */
  private readonly understood = new Set<t.Node>();
  /** esbuild gathers the exports in an object of this name, which then becomes `module.exports`. */
  private gatheredIn?: string;

  constructor(
    private readonly source: Source,
    private readonly requests: RequestList,
    private readonly facts: Facts,
  ) {}

  /** Reads the top-level statements that define exports, then all other uses of `exports`, and fills in the facts. */
  read(): void {
    for (const statement of this.source.file.program.body) {
      if (statement.type === 'VariableDeclaration')
        for (const { init } of statement.declarations) {
          this.readKeptStar(init);
          // Babel writes `const a = (exports.a = 1)`.
          const name = init?.type === 'AssignmentExpression' && isMember(init.left) ? keyOf(init.left) : undefined;
          if (init && name !== undefined) this.values.set(name, init);
        }
      if (statement.type !== 'ExpressionStatement') continue;
      const { expression } = statement;
      for (const node of expression.type === 'SequenceExpression' ? expression.expressions : [expression]) {
        if (node.type === 'AssignmentExpression') this.readAssignment(node);
        else if (isCall(node)) this.readCall(node);
        // esbuild lists its exports for Node in `0 && (module.exports = { a })`, which never runs.
        else if (node.type === 'LogicalExpression' && node.left.type === 'NumericLiteral') this.understandAll(node);
      }
    }
    this.readOtherUses();
    const { copies, readBack } = this.handedOn;
    if (this.facts.isOpen) readBack.add('*');
    // Where modules wait, `exports.a = lib.a` first stores a stand-in, so that `lib` need not load. That would show if the
    // module went on with `use(exports.a)`, so a name that it reads back does not count as a mere copy.
    for (const [name, value] of this.values) if (readBack.has(name) || readBack.has('*')) copies.delete(value);
    if (this.exported.delete('__esModule')) this.facts.format = 'compiled';
    for (const [as, origin] of this.exported) {
      if (origin === 'local' || this.facts.mutable?.includes(as)) this.facts.locals.push(as);
      else this.facts.reexports.push({ as, ...origin });
    }
    const order = [...new Set([...this.order, ...this.exported.keys()])].filter((name) => this.exported.has(name));
    if (this.facts.locals.length > 0 && order.length > 1) this.facts.order = order;
  }

  private isExports(node: t.Node | undefined): boolean {
    if (node?.type === 'Identifier' && node.name === this.gatheredIn) return true;
    if (isMember(node)) return keyOf(node) === 'exports' && this.isGlobal(node.object, 'module');
    return this.isGlobal(node, 'exports');
  }

  private isGlobal(node: t.Node | undefined, name: string): boolean {
    return isNamed(node, name) && !this.source.references.bindingOf(node);
  }

  private readAssignment({ left, right, operator }: t.AssignmentExpression): void {
    if (operator !== '=' || !isMember(left)) return;
    if (this.isExports(left)) return this.readReplacement(left, unwrap(right));
    const name = keyOf(left);
    if (name === undefined || !this.isExports(left.object)) return;
    this.understood.add(left.object);
    // Compilers announce their exports with `exports.a = exports.b = void 0`.
    let value: t.Node = right;
    while (value.type === 'AssignmentExpression') value = value.right;
    const isAnnouncement = value.type === 'UnaryExpression' && value.operator === 'void';
    if (right.type === 'AssignmentExpression') this.readAssignment(right);
    if (isAnnouncement) this.order.add(name);
    else this.export(name, right, true);
  }

  /** `module.exports = value` */
  private readReplacement(target: t.Node, value: t.Node): void {
    if (helperCalled(value) === 'tocommonjs' && isCall(value) && this.isExports(value.arguments[0])) {
      this.exported.set('__esModule', 'local');
      this.understood.add(target);
      return;
    }
    this.values.set('', value);
    // After this assignment, `exports` is no longer what the module exports. If the file uses both, the assignment is left
    // out of `understood`, and `readOtherUses` then finds that the names cannot be listed.
    const { globals } = this.source.references;
    if (globals.has('exports') || this.exported.size + this.facts.stars.length > 0) return;
    const required = this.required(value);
    if (required && !required.interop) {
      if (globals.get('module')?.length !== 1) return;
      this.facts.stars.push({ from: required.from, isAlias: true });
    } else if (value.type === 'ObjectExpression') {
      this.readProperties(value);
    } else return;
    this.understood.add(target);
  }

  private readProperties(object: t.ObjectExpression): void {
    for (const property of object.properties) {
      const name = keyOf(property);
      if (property.type === 'SpreadElement') this.addSpread(property.argument);
      else if (name === undefined || name === '__proto__') this.facts.isOpen = true;
      else if (property.type === 'ObjectProperty') this.export(name, property.value, true);
      else this.export(name, property.kind === 'get' ? returnedBy(property) : undefined, false);
    }
  }

  private readCall(call: t.CallExpression | t.OptionalCallExpression): void {
    const [first, second, third] = call.arguments;
    const callee = calleeOf(call);
    const helper = helperCalled(call);
    if (dottedName(callee) === 'Object.defineProperty' && this.isExports(first)) {
      if (!this.readDefinition(second, third)) return;
    } else if (dottedName(callee) === 'Object.defineProperties' && this.isExports(first)) {
      if (second?.type !== 'ObjectExpression') return;
      const read = (node: t.Node): boolean =>
        node.type === 'ObjectProperty' && this.readDefinition(node.key, node.value, keyOf(node));
      if (!second.properties.every(read)) return;
    } else if (dottedName(callee) === 'Object.assign' && this.isExports(first)) {
      for (const node of call.arguments.slice(1)) {
        if (node.type === 'ObjectExpression') this.readProperties(node);
        else this.addSpread(node);
      }
    } else if (helper === 'export' && first?.type === 'Identifier' && second?.type === 'ObjectExpression') {
      // `__export(a_exports, { a: () => a })`
      if (!this.isExports(first)) {
        if (!this.becomesExports(first)) return;
        this.gatheredIn = first.name;
      }
      for (const property of second.properties) {
        const getter = property.type === 'ObjectProperty' ? property.value : property;
        this.export(keyOf(property) ?? '', returnedBy(getter), false);
      }
    } else if (!this.readStar(call, helper)) return;
    if (first) this.understood.add(first);
  }

  /** SWC keeps what its helper returns: `const _a = _interop_require_default(_export_star(require('./a'), exports))` */
  private readKeptStar(init: t.Node | null | undefined): void {
    const call = init && isCall(init) && interopOf(init) ? init.arguments[0] : (init ?? undefined);
    if (isCall(call) && helperCalled(call) === 'exportstar') this.readStar(call, 'exportstar');
  }

  /**
   * Reads a call that is a compiled `export *`, and tells whether it is one:
   *
   *     __exportStar(require('./a'), exports)        tsc, and SWC's `_export_star`
   *     __reExport(a_exports, require('./a'))        esbuild
   *     __export(require('./a'))                     old versions of tsc
   *     Object.keys(_a).forEach(…)                   Babel and Rollup
   */
  private readStar(call: t.CallExpression | t.OptionalCallExpression, helper: string | undefined): boolean {
    const [first, second] = call.arguments;
    const callee = calleeOf(call);
    let source: t.Node | undefined;
    let isCopy = false;
    if (helper === 'exportstar' && this.isExports(second)) source = first;
    else if (helper === 'reexport' && this.isExports(first)) source = second;
    else if (helper === 'export' && first && !second) [source, isCopy] = [first, true];
    else if (isMember(callee) && keyOf(callee) === 'forEach' && isInlineFunction(first)) {
      // Object.keys(_a).forEach(function (key) { … exports[key] = _a[key] … })
      const keys = callee.object;
      const copying = isCall(keys) && dottedName(keys.callee) === 'Object.keys' && this.copyingOf(first, keys);
      if (!copying) return false;
      [source, isCopy] = [keys.arguments[0], copying === 'copy'];
    }
    const required = source && this.required(source);
    if (!required) return false;
    this.facts.stars.push({ from: required.from, isCopy: isCopy || undefined });
    this.boilerplate.add(call);
    // Older versions of tsc's helper copy, and newer ones do for a module without getters.
    this.handedOn.stars.set(
      call,
      isCopy || (helper === 'exportstar' && this.isHelperOfTsc(callee)) ? 'copy' : 'getter',
    );
    this.understandAll(call);
    return true;
  }

  private isHelperOfTsc(callee: t.Node): boolean {
    return (callee.type === 'Identifier' ? callee.name : keyOf(callee)) === '__exportStar';
  }

  /** How a loop over a module's keys passes them on, where it is the compilers' loop and does nothing else. */
  private copyingOf(loop: t.Function, keys: t.CallExpression | t.OptionalCallExpression): 'copy' | 'getter' | false {
    const [key] = loop.params;
    const [source] = keys.arguments;
    if (key?.type !== 'Identifier' || source?.type !== 'Identifier') return false;
    const isKeyOf = (node: t.Node | undefined): node is t.MemberExpression =>
      isMember(node) && node.computed && isNamed(node.property, key.name);
    const isValue = (node: t.Node | undefined): boolean => isKeyOf(node) && isNamed(node.object, source.name);
    const found = new Set<'copy' | 'getter' | 'other' | 'default'>();
    const visit = (node: t.Node): void => {
      if (node.type === 'AssignmentExpression') {
        found.add(isKeyOf(node.left) && this.isExports(node.left.object) && isValue(node.right) ? 'copy' : 'other');
      } else if (isCall(node) && dottedName(node.callee) === 'Object.defineProperty') {
        const [target, name, descriptor] = node.arguments;
        const passesOn = this.isExports(target) && isNamed(name, key.name) && isValue(getterValue(descriptor));
        found.add(passesOn ? 'getter' : 'other');
      } else if (isCall(node)) {
        const method = isMember(node.callee) && keyOf(node.callee) === 'call' ? node.callee.object : node.callee;
        if (keyOf(method) !== 'hasOwnProperty') found.add('other');
      } else if (node.type === 'StringLiteral') {
        if (node.value !== '__esModule') found.add(node.value === 'default' ? 'default' : 'other');
      } else childrenOf(node).forEach(visit);
    };
    visit(loop.body);
    // The compilers' loop skips `default`, and either copies each other name or defines a getter for it.
    if (found.size !== 2 || !found.has('default') || found.has('other')) return false;
    return found.has('copy') ? 'copy' : 'getter';
  }

  /** Reads `Object.defineProperty(exports, key, descriptor)`, and tells whether it could. */
  private readDefinition(key: t.Node | undefined, descriptor: t.Node | undefined, name = stringOf(key)): boolean {
    if (key && dottedName(key) === 'Symbol.toStringTag') return true;
    if (name === undefined) return false;
    const isEnumerable = descriptor?.type === 'ObjectExpression' && descriptor.properties.some(isEnumerableFlag);
    // A star does not carry a hidden property, so such a module cannot be listed.
    if (!isEnumerable && name !== '__esModule') return false;
    this.export(name, getterValue(descriptor), false);
    return true;
  }

  /** Whether a variable is the `a_exports` of esbuild's `module.exports = __toCommonJS(a_exports)`. */
  private becomesExports(node: t.Identifier): boolean {
    const uses = this.source.references.bindingOf(node)?.references ?? [];
    return uses.some(({ parent }) => helperCalled(parent?.node) === 'tocommonjs');
  }

  /** `{ ...require('./a') }` overrides what came before it, unlike a star, and copies `default`. */
  private addSpread(node: t.Node): void {
    const required = this.required(node);
    if (required && !required.interop) this.facts.stars.push({ from: required.from, isCopy: true, isSpread: true });
    else this.facts.isOpen = true;
  }

  /** Notes an export. `isCopy` is true for `exports.a = value`, and false for a getter that returns `value`. */
  private export(name: string, value: t.Node | undefined, isCopy: boolean): void {
    if (this.exported.has(name)) this.markMutable(name);
    const reexported = value && this.asReexport(value, isCopy);
    this.exported.set(name, reexported ?? 'local');
    this.order.add(name);
    if (value) this.values.set(name, value);
    if (value) this.handedOn[isCopy ? 'copies' : 'getters'].add(value);
    const variable = !isCopy && value && this.source.references.bindingOf(value);
    if (variable && variable.references.some(isWritten)) this.markMutable(name);
  }

  private markMutable(name: string): void {
    this.facts.mutable ??= [];
    if (!this.facts.mutable.includes(name)) this.facts.mutable.push(name);
  }

  /** Which export of which module an expression is. */
  private asReexport(wrapped: t.Node, isCopy: boolean): Reexported | undefined {
    const node = unwrap(wrapped);
    const whole = this.required(node);
    if (whole) {
      if (whole.interop && whole.interop !== 'namespace') return undefined;
      return { from: whole.from, access: { via: whole.interop ?? 'module' }, isCopy: isCopy || undefined };
    }
    if (isMember(node)) return this.member(node.object, keyOf(node), isCopy);

    // `const a = require('./a').a` and `const { a } = require('./a')`
    const { references } = this.source;
    const binding = references.bindingOf(node);
    if (binding?.declaration.type !== 'VariableDeclarator' || binding.references.some(isWritten)) return undefined;
    const { id, init } = binding.declaration;
    if (!init) return undefined;
    if (id === binding.id) return isMember(init) ? this.member(init.object, keyOf(init), true) : undefined;
    const properties = id.type === 'ObjectPattern' ? id.properties : [];
    const property = properties.find((item) => item.type === 'ObjectProperty' && item.value === binding.id);
    return this.member(init, keyOf(property), true);
  }

  /** `object.name` as an export of another module, if `object` is a required module. */
  private member(object: t.Node, name: string | undefined, isCopy: boolean): Reexported | undefined {
    const required = this.required(object);
    if (!required || name === undefined || (required.interop === 'default' && name !== 'default')) return undefined;
    let access: Access = { via: 'member', name };
    if (name === 'default' && required.interop) access = { via: required.interop === 'node' ? 'module' : 'default' };
    return { from: required.from, access, isCopy: isCopy || undefined };
  }

  /** The module that an expression is: a `require` that always runs, perhaps in an interop helper or a variable. */
  private required(wrapped: t.Node, depth = 0): Required | undefined {
    const node = unwrap(wrapped);
    const from = this.requests.byNode.get(node);
    if (from !== undefined) return this.requests.all[from]?.isConditional ? undefined : { from };
    const interop = interopOf(node);
    const isHelper = !!interop || helperCalled(node) === 'exportstar';
    const inner = isHelper && isCall(node) ? node.arguments[0] : this.source.references.initializerOf(node);
    const required = inner && depth < 8 ? this.required(inner, depth + 1) : undefined;
    return required && interop ? (required.interop ? undefined : { ...required, interop }) : required;
  }

  /** Marks each `exports` below a node as accounted for. */
  private understandAll(node: t.Node): void {
    if (this.isExports(node)) this.understood.add(node);
    else for (const child of childrenOf(node)) this.understandAll(child);
  }

  /** Any other use of `exports` either sets one name, reads one, or makes the list of names unknown. */
  private readOtherUses(): void {
    const { globals, topLevel } = this.source.references;
    const modules = (globals.get('module') ?? []).flatMap((site) => {
      const isOtherField = isMember(site.parent?.node) && (keyOf(site.parent.node) ?? 'exports') !== 'exports';
      return isOtherField ? [] : [this.isExports(site.parent?.node) ? (site.parent as Site) : site];
    });
    // Old versions of tsc declare `function __export(m) { … exports[p] = m[p] … }`.
    const starHelper = topLevel.get('__export')?.declaration;
    for (const site of [...(globals.get('exports') ?? []), ...modules]) {
      if (this.understood.has(site.node) || (starHelper && site.deferredIn?.node === starHelper)) continue;
      const { parent } = site;
      const name = isMember(parent?.node) && parent.node.object === site.node ? keyOf(parent.node) : undefined;
      if (!parent || name === undefined) this.facts.isOpen = true;
      else if (isWritten(parent)) {
        if (site.deferredIn || this.exported.has(name)) this.markMutable(name);
        this.exported.set(name, 'local');
      } else this.handedOn.readBack.add(name);
    }
  }
}

function isEnumerableFlag(property: t.Node): boolean {
  if (property.type !== 'ObjectProperty' || keyOf(property) !== 'enumerable') return false;
  const { value } = property;
  return value.type === 'BooleanLiteral' ? value.value : value.type === 'UnaryExpression'; // minified, `!0`
}

/** The `a.b` of `{ get: function () { return a.b; } }`. */
function getterValue(descriptor: t.Node | undefined): t.Node | undefined {
  if (descriptor?.type !== 'ObjectExpression') return undefined;
  const getter = descriptor.properties.find((property) => keyOf(property) === 'get');
  return returnedBy(getter?.type === 'ObjectProperty' ? getter.value : getter);
}
