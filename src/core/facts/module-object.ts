// What a file does with a module object: the result of `require('./lib')`, or the `lib` of `import * as lib`.
import type * as t from '@babel/types';
import { helperCalled, interopOf } from './compiler-helpers';
import type { Binding, References } from './references';
import { isCall, isMember, isWritten, keyOf, nameOf, rewrap, stringOf, type Site } from './syntax';

/** One use of a module's export: the site of `lib.name`, or of `name` in `const { name } = lib`. */
export interface MemberUse {
  name: string;
  site: Site;
}

/** One thing that a file does with the object. `helpers` has the interop calls that it has passed through on the way. */
export type Touch = { site: Site; helpers: t.Node[] } & (
  | { kind: 'read' | 'write'; name: string }
  /** `if (lib)`, `typeof lib`, `lib === other`, or a statement that drops it. */
  | { kind: 'test' }
  /** It goes on in a place that may hold something else: `a ? lib : b`, `kept = lib`. The walk follows it there. */
  | { kind: 'merge' }
  /** `export { lib as name }` and `export const name = lib`. */
  | { kind: 'export'; name: string }
  /** Anything else: `use(lib)`, `lib[key]`, `exports.a = lib`. The code there may read every member. */
  | { kind: 'escape' }
);

/** Follows the object at `start` through variables, conditions and compilers' helpers. */
export function walkObject(start: Site, references: References): Touch[] {
  const finder = new TouchFinder(references);
  finder.value(start, []);
  return finder.touches;
}

/** The same for the object in a variable, such as `import * as lib`. */
export function walkVariable(binding: Binding, references: References): Touch[] {
  const finder = new TouchFinder(references);
  finder.variable(binding, { node: binding.id }, []);
  return finder.touches;
}

class TouchFinder {
  readonly touches: Touch[] = [];
  private readonly variables = new Set<Binding>();

  constructor(private readonly references: References) {}

  /** `start` is an expression whose value may be the object. */
  value(start: Site, helpers: t.Node[]): void {
    const site = rewrap(start);
    const { node, parent } = site;
    const note = (kind: 'test' | 'merge' | 'escape'): void => void this.touches.push({ kind, site, helpers });
    const goOnMerged = (next: Site): void => {
      note('merge');
      this.value(next, helpers);
    };
    // The `a` of `const { a } = lib` goes into a pattern, which is not followed.
    if (!parent || node.type === 'ObjectProperty') return note('escape');
    const outer = parent.node;
    switch (outer.type) {
      case 'MemberExpression':
      case 'OptionalMemberExpression':
      case 'JSXMemberExpression':
        return outer.object === node ? this.member(parent, helpers) : note('escape');
      case 'CallExpression':
        if (outer.arguments[0] === node && interopOf(outer)) return this.value(parent, [...helpers, outer]);
        note('escape');
        // SWC's helper for `export *` returns the module, and its code may go on to use that.
        return helperCalled(outer) === 'exportstar' && parent.parent?.node.type !== 'ExpressionStatement'
          ? this.value(parent, helpers)
          : undefined;
      case 'ExpressionStatement':
      case 'IfStatement':
        return note('test');
      case 'UnaryExpression':
        return note(outer.operator === '!' || outer.operator === 'typeof' ? 'test' : 'escape');
      case 'BinaryExpression':
        return note(/^[=!]==?$/.test(outer.operator) ? 'test' : 'escape');
      case 'ConditionalExpression':
        return outer.test === node ? note('test') : goOnMerged(parent);
      case 'LogicalExpression':
        return outer.operator === '&&' && outer.left === node ? note('test') : goOnMerged(parent);
      case 'SequenceExpression':
        // Coverage writes `(counter++, require('./a'))`.
        return outer.expressions.at(-1) === node ? this.value(parent, helpers) : note('test');
      case 'AssignmentExpression':
        if (outer.operator !== '=') return note('escape');
        if (outer.left === node) return note('merge');
        if (isMember(outer.left)) note('escape');
        else {
          note('merge');
          this.pattern(outer.left, parent, helpers);
        }
        return parent.parent?.node.type === 'ExpressionStatement' ? undefined : this.value(parent, helpers);
      case 'VariableDeclarator':
        // `var lib = a; var lib = b;` makes the second name a use of the first.
        return outer.id === node ? note('merge') : this.pattern(outer.id, parent, helpers);
      case 'ExportSpecifier':
        return void this.touches.push({ kind: 'export', name: nameOf(outer.exported), site, helpers });
      default:
        return note('escape');
    }
  }

  variable(binding: Binding, site: Site, helpers: t.Node[]): void {
    if (this.variables.has(binding)) return;
    this.variables.add(binding);
    if (this.references.isExportedDeclaration(binding))
      this.touches.push({ kind: 'export', name: binding.id.name, site, helpers });
    for (const reference of binding.references) this.value(reference, helpers);
  }

  private member(site: Site, helpers: t.Node[]): void {
    const name = keyOf(site.node);
    this.touches.push(
      name === undefined
        ? { kind: 'escape', site, helpers }
        : { kind: isWritten(site) ? 'write' : 'read', name, site, helpers },
    );
  }

  private pattern(place: t.Node, parent: Site, helpers: t.Node[]): void {
    const site = { node: place, parent };
    const binding = place.type === 'Identifier' ? this.references.bindingOf(place) : undefined;
    if (binding) this.variable(binding, site, helpers);
    else if (place.type !== 'ObjectPattern') this.touches.push({ kind: 'escape', site, helpers });
    else for (const node of place.properties) this.member({ node, parent: site }, helpers);
  }
}

interface RequireCall {
  source: string;
  site: Site<t.CallExpression>;
}

/** Each `require('…')` in the file, in source order. */
export function findRequires(references: References): RequireCall[] {
  return (references.globals.get('require') ?? []).flatMap(({ node, parent }) => {
    if (parent?.node.type !== 'CallExpression' || parent.node.callee !== node) return [];
    const source = parent.node.arguments.length === 1 ? stringOf(parent.node.arguments[0]) : undefined;
    return source === undefined ? [] : [{ source, site: parent as Site<t.CallExpression> }];
  });
}

/** Every use of the module object at `start`, or undefined where anything is done with it but reading a named member. */
export const membersUsed = (start: Site, references: References): MemberUse[] | undefined =>
  onlyReads(walkObject(start, references));

export const membersUsedThrough = (binding: Binding, references: References): MemberUse[] | undefined =>
  onlyReads(walkVariable(binding, references));

function onlyReads(touches: Touch[]): MemberUse[] | undefined {
  const reads = touches.filter((touch) => touch.kind === 'read') as (Touch & MemberUse)[];
  return reads.length === touches.length && !reads.some(readsWholeModule) ? reads : undefined;
}

/** Under Node's rules for interop, `_toESM(require('./a'), 1).default` is the module itself. */
export const readsWholeModule = ({ name, helpers }: Touch & MemberUse): boolean =>
  name === 'default' && helpers.some((helper) => interopOf(helper) === 'node');

/** The distinct names, or undefined where there are none: a module that is loaded and not used is wanted whole. */
export function namesOf(uses: MemberUse[] | undefined): string[] | undefined {
  return uses?.length ? [...new Set(uses.map(({ name }) => name))] : undefined;
}

/** Whether a member gets the object as `this`: `lib.name()`, or lib.name as the tag of a template. */
export function isCalledAsMethod({ site }: MemberUse): boolean {
  const { node, parent } = rewrap(site);
  const outer = parent?.node;
  return (isCall(outer) && outer.callee === node) || (outer?.type === 'TaggedTemplateExpression' && outer.tag === node);
}

export const calledAsMethods = (uses: MemberUse[]): string[] => uses.filter(isCalledAsMethod).map(({ name }) => name);

/** `lib.a`, `<lib.A />` or `const { a } = lib`, rather than a use through another variable. */
export function isDirectUse(site: Site): boolean {
  const outer = rewrap(site).parent?.node;
  if (outer?.type === 'VariableDeclarator') return outer.id.type === 'ObjectPattern';
  return isMember(outer) || outer?.type === 'JSXMemberExpression';
}
