import type * as t from '@babel/types';
import { interopOf } from './compiler-helpers';
import { calledAsMethods, type MemberUse } from './members';
import type { Binding, References } from './references';
import { dottedName, isCall, isMember, isWritten, keyOf, nameOf, rewrap, type Site } from './syntax';

/**
 * Which members of one object a file can reach. It follows the object through variables, and to the file's exports:
 *
 *     let kit;  try { kit = require('kit'); } catch {}  if (!kit?.start) kit = undefined;  export { kit };
 */
export class Reach {
  readonly names = new Set<string>();
  /** Those that are called with the object as `this`. */
  readonly methods = new Set<string>();
  readonly members: MemberUse[] = [];
  readonly exportedAs = new Set<string>();
  /** Code that cannot be followed gets the object, and may read anything. */
  escapes = false;
  private readonly variables = new Set<Binding>();

  /** `exportsAreCompiled` says that `exports.a = …` is a compiler's, and so is never read back. */
  constructor(
    private readonly references: References,
    private readonly exportsAreCompiled: boolean,
  ) {}

  /** `site` is an expression whose value may be the object. */
  follow(site: Site): void {
    this.escapes ||= !this.isFollowed(site);
  }

  followVariable(id: t.Node): void {
    this.escapes ||= !this.isVariableFollowed(id);
  }

  private isFollowed(start: Site): boolean {
    const { node, parent } = rewrap(start);
    if (!parent || start.node.type === 'ObjectProperty') return false;
    const outer = parent.node;
    if (isMember(outer) || outer.type === 'JSXMemberExpression') return outer.object === node && this.take(parent);
    if (isCall(outer)) {
      const interop = outer.arguments[0] === node && interopOf(outer);
      return !!interop && interop !== 'node' && this.isFollowed(parent);
    }
    switch (outer.type) {
      case 'ExpressionStatement':
      case 'IfStatement':
        return true;
      case 'UnaryExpression':
        return outer.operator === '!' || outer.operator === 'typeof';
      case 'BinaryExpression':
        return /^[=!]==?$/.test(outer.operator);
      case 'ConditionalExpression':
        return outer.test === node || this.isFollowed(parent);
      case 'LogicalExpression':
        return (outer.operator === '&&' && outer.left === node) || this.isFollowed(parent);
      case 'SequenceExpression':
        return outer.expressions.at(-1) !== node || this.isFollowed(parent);
      case 'AssignmentExpression':
        return (
          outer.operator === '=' &&
          (outer.left === node || (this.isStored(outer.left, parent) && this.isFollowed(parent)))
        );
      case 'VariableDeclarator':
        return this.isStored(outer.id, parent);
      case 'ExportSpecifier':
        return !!this.exportedAs.add(nameOf(outer.exported));
      default:
        return false;
    }
  }

  private take(site: Site): boolean {
    const name = keyOf(site.node);
    if (name === undefined) return false;
    this.names.add(name);
    if (!isWritten(site)) this.members.push({ name, site });
    const isTag = rewrap(site).parent?.node.type === 'TaggedTemplateExpression';
    if (isTag || calledAsMethods([{ name, site }]).length > 0) this.methods.add(name);
    return true;
  }

  private isStored(place: t.Node, parent: Site): boolean {
    if (place.type === 'ObjectPattern') return place.properties.every((node) => this.take({ node, parent }));
    if (place.type === 'Identifier') return this.isVariableFollowed(place);
    const name = isMember(place) && dottedName(place.object) === 'exports' ? keyOf(place) : undefined;
    return name !== undefined && this.exportsAreCompiled && !!this.exportedAs.add(name);
  }

  private isVariableFollowed(id: t.Node): boolean {
    const binding = this.references.bindingOf(id);
    if (!binding) return false;
    if (this.variables.has(binding)) return true;
    this.variables.add(binding);
    if (this.references.isExportedDeclaration(binding)) this.exportedAs.add(binding.id.name);
    return binding.references.every((site) => this.isFollowed(site));
  }
}
