import type * as t from '@babel/types';
import { interopOf } from './compiler-helpers';
import type { Binding, References } from './references';
import { isCall, isMember, isWritten, keyOf, rewrap, stringOf, type Site } from './syntax';

/** One use of a module's export: the site of `lib.name`, or of `name` in `const { name } = lib`. */
export interface MemberUse {
  name: string;
  site: Site;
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

/** Every use of the module object at `start`, or undefined where it is passed on, written to or indexed freely. */
export function membersUsed(start: Site, references: References): MemberUse[] | undefined {
  const { node, parent } = rewrap(start);
  if (!parent) return undefined;
  const outer = parent.node;
  if (isCall(outer) && outer.arguments[0] === node) {
    const interop = interopOf(outer);
    const uses = interop && membersUsed(parent, references);
    return interop === 'node' && uses?.some(({ name }) => name === 'default') ? undefined : uses;
  }
  if ((isMember(outer) || outer.type === 'JSXMemberExpression') && outer.object === node) {
    const name = keyOf(outer);
    return name === undefined || isWritten(parent) ? undefined : [{ name, site: parent }];
  }
  if (outer.type !== 'VariableDeclarator' || outer.init !== node) return undefined;
  if (outer.id.type === 'ObjectPattern') return destructured({ node: outer.id, parent });
  const binding = references.bindingOf(outer.id);
  const isExported = parent.parent?.parent?.node.type === 'ExportNamedDeclaration';
  return binding?.id === outer.id && !isExported ? membersUsedThrough(binding, references) : undefined;
}

export function membersUsedThrough(binding: Binding, references: References): MemberUse[] | undefined {
  const all: MemberUse[] = [];
  for (const reference of binding.references) {
    const uses = membersUsed(reference, references);
    if (!uses) return undefined;
    for (const use of uses) all.push(use);
  }
  return all;
}

function destructured(pattern: Site<t.ObjectPattern>): MemberUse[] | undefined {
  const uses = pattern.node.properties.map((node) => ({ name: keyOf(node), site: { node, parent: pattern } as Site }));
  return uses.every((use): use is MemberUse => use.name !== undefined) ? uses : undefined;
}

/** The distinct names, or undefined where there are none: a module that is loaded and not used is wanted whole. */
export function namesOf(uses: MemberUse[] | undefined): string[] | undefined {
  return uses?.length ? [...new Set(uses.map(({ name }) => name))] : undefined;
}

/** The names that are called as `lib.name()`, and so get the module as `this`. */
export function calledAsMethods(uses: MemberUse[]): string[] {
  return uses.flatMap(({ name, site }) => {
    const { node, parent } = rewrap(site);
    return isCall(parent?.node) && parent.node.callee === node ? [name] : [];
  });
}
