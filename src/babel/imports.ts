import type * as t from '@babel/types';
import { importedName, isTypeImport, reexportedName } from '../core/facts/es-module';
import type { Access } from '../core/facts/facts';
import { calledAsMethods, isDirectUse, membersUsedThrough, type MemberUse } from '../core/facts/module-object';
import { isMember, nameOf } from '../core/facts/syntax';
import { remember } from '../core/files/remember';
import type { Direct, Load, Origin } from '../core/plan/plan';
import {
  moveComments,
  nameNode,
  ownMocks,
  propertyNode,
  reexportNode,
  replaceAt,
  type RewriteContext,
} from './context';
import { sourceOf, type ModuleStatement } from './left-as-written';

type Specifier = t.ImportDeclaration['specifiers'][number] | t.ExportNamedDeclaration['specifiers'][number];

/** One name that a file takes from a barrel, and the name that it gives it. */
type Taken = { name: string; specifier?: Specifier } & (
  { local: t.Identifier } | { exported: t.Identifier | t.StringLiteral }
);

/** The statements of one file that name one source. They load it once, so they are rewritten as one. */
interface Group {
  statements: ModuleStatement[];
  taken: Taken[];
  /** The uses of `import * as`. */
  members: MemberUse[];
  /** The specifiers that name only types. */
  typeSpecifiers: Specifier[];
  /** The module is needed as a whole: `import './lib'`, `export * from './lib'`, or a namespace that is passed on. */
  isWhole: boolean;
}

interface TypeHandling {
  /** Types are still in the tree, and a later tool removes imports that are not used as values. */
  unusedAreTypes: boolean;
  /** Whether a namespace also names a type, as in `let a: lib.Shape`. */
  isUsedAsType(local: string): boolean;
}

/**
 * import { a, b } from './lib';  →  import './lib/effect'; import { a } from './lib/a'; import b from './lib/b';
 *
 * Tells whether it changed anything.
 */
export function rewriteImports(context: RewriteContext, handling: TypeHandling): boolean {
  const mocks = ownMocks(context);
  const replacements = new Map<t.Statement, t.Statement[]>();
  /** The paths that the file has imported for their effects alone so far. */
  const bare = new Set<string>();
  for (const [source, group] of groupBySource(context, handling)) {
    if (group.statements.slice(0, 1).some(isBare)) bare.add(source);
    if (group.statements.some((statement) => context.leftAsWritten.has(statement))) continue;
    const names = [...new Set([...group.taken, ...group.members].map(({ name }) => name))];
    if (names.length === 0 && !group.isWhole) continue;
    const methods = calledAsMethods(group.members);
    const plan = context.plan({ source, form: 'import', ...(group.isWhole ? {} : { names, methods, mocks }) });
    if (plan.kind === 'keep') continue;
    const [first, ...later] = group.statements as [ModuleStatement, ...ModuleStatement[]];
    const statements = writeGroup(context, group, plan, first).filter((statement) => {
      const path = isBare(statement) ? statement.source.value : undefined;
      const isRepeated = path !== undefined && bare.has(path);
      if (path !== undefined) bare.add(path);
      return !isRepeated;
    });
    for (const statement of [first, ...later]) {
      const [start, end] = [statements[0], statements.at(-1)] as [t.Statement, t.Statement];
      if (statement === first) moveComments(first, start, end);
      else end.trailingComments = [...(end.trailingComments ?? []), ...commentsOf(statement)];
      replacements.set(statement, statement === first ? statements : []);
    }
  }
  if (replacements.size > 0)
    context.program.body = context.program.body.flatMap((node) => replacements.get(node) ?? node);
  return replacements.size > 0;
}

const isBare = (node: t.Statement): node is t.ImportDeclaration =>
  node.type === 'ImportDeclaration' && node.specifiers.length === 0;

const commentsOf = (node: t.Node): t.Comment[] => [...(node.leadingComments ?? []), ...(node.trailingComments ?? [])];

function groupBySource(context: RewriteContext, handling: TypeHandling): Map<string, Group> {
  const groups = new Map<string, Group>();
  for (const node of context.program.body) {
    const source = sourceOf(node);
    if (source === undefined || isTypeImport(node) || ('exportKind' in node && node.exportKind === 'type')) continue;
    const statement = node as ModuleStatement;
    const group = remember(groups, source, () => ({
      statements: [],
      taken: [],
      members: [],
      typeSpecifiers: [],
      isWhole: false,
    }));
    group.statements.push(statement);
    // `import defer * as lib` and `import source lib` do not load the module in the usual way.
    const hasPhase = 'phase' in statement && !!statement.phase;
    if (statement.type === 'ExportAllDeclaration' || statement.specifiers.length === 0 || hasPhase)
      group.isWhole = true;
    else for (const specifier of statement.specifiers) addSpecifier(context, handling, group, specifier);
  }
  return groups;
}

function addSpecifier(
  { references }: RewriteContext,
  handling: TypeHandling,
  group: Group,
  specifier: Specifier,
): void {
  if ('exported' in specifier) {
    const name = reexportedName(specifier);
    if (specifier.type === 'ExportSpecifier' && specifier.exportKind === 'type') group.typeSpecifiers.push(specifier);
    else if (name === undefined) group.isWhole = true;
    else group.taken.push({ name, specifier, exported: specifier.exported });
    return;
  }
  const name = importedName(specifier);
  const binding = references.bindingOf(specifier.local);
  if (!binding || isTypeImport(specifier) || (handling.unusedAreTypes && binding.references.length === 0)) {
    group.typeSpecifiers.push(specifier);
  } else if (name !== undefined) {
    group.taken.push({ name, specifier, local: specifier.local });
  } else {
    const uses = binding.references.every(isDirectUse) ? membersUsedThrough(binding, references) : undefined;
    if (uses?.length) group.members.push(...uses);
    else group.isWhole = true;
    if (handling.isUsedAsType(specifier.local.name)) group.typeSpecifiers.push(specifier);
  }
}

function writeGroup(context: RewriteContext, group: Group, plan: Direct, first: ModuleStatement): t.Statement[] {
  const { types } = context;
  // Each `lib.a` of `import * as lib` becomes a variable of its own: `import { a as _a }`.
  const memberNames = new Set(group.members.map(({ name }) => name));
  const locals = new Map([...memberNames].map((name) => [name, context.uniqueName(name)]));
  replaceMembers(types, group.members, (name) => types.identifier(locals.get(name) as string));

  const origins = new Map(plan.origins.map((origin) => [origin.name, origin]));
  const takenFrom = plan.loads.map((): [Taken, Access][] => []);
  for (const taken of [...group.taken, ...[...locals].map(([name, id]) => ({ name, local: types.identifier(id) }))]) {
    const { load, access } = origins.get(taken.name) as Origin;
    takenFrom[load]?.push([taken, access]);
  }
  const statements = plan.loads.flatMap((load, i) => {
    const written = writeLoad(context, load.source, takenFrom[i] ?? []);
    for (const statement of written) if (statement.source) copyAttributes(types, statement, load, first);
    return written;
  });
  statements.push(...writeTypes(types, group.typeSpecifiers, first.source as t.StringLiteral));
  for (const statement of statements) statement.loc = first.loc;
  return statements;
}

/** Replaces each `lib.a` by the value of `a`, and the `lib` of `const { a } = lib` by an object of the values. */
export function replaceMembers(types: typeof t, uses: MemberUse[], valueOf: (name: string) => t.Expression): void {
  const objects = new Map<t.Node, t.ObjectExpression>();
  for (const { name, site } of uses) {
    const declarator = site.parent?.parent?.node;
    if (site.node.type === 'ObjectProperty' && declarator?.type === 'VariableDeclarator') {
      const object = objects.get(declarator) ?? types.objectExpression([]);
      objects.set(declarator, object);
      declarator.init = object;
      object.properties.push(propertyNode(types, name, valueOf(name)));
    } else if (site.node.type === 'JSXMemberExpression') {
      replaceAt(site, toJsxName(types, valueOf(name)));
      let opening = site.parent;
      while (opening?.node.type === 'JSXMemberExpression') opening = opening.parent;
      const element = opening?.parent?.node as t.JSXElement;
      if (element.closingElement) element.closingElement.name = types.cloneNode(element.openingElement.name);
    } else replaceAt(site, valueOf(name));
  }
}

function toJsxName(types: typeof t, node: t.Node): t.JSXIdentifier | t.JSXMemberExpression {
  if (!isMember(node)) return types.jsxIdentifier((node as t.Identifier).name);
  return types.jsxMemberExpression(toJsxName(types, node.object), toJsxName(types, node.property) as t.JSXIdentifier);
}

/** The statements that take names from one module. With no names, that is `import './effect'`. */
function writeLoad({ types, uniqueName }: RewriteContext, source: string, all: [Taken, Access][]): ModuleStatement[] {
  const from = (): t.StringLiteral => types.stringLiteral(source);
  if (all.length === 0) return [types.importDeclaration([], from())];
  const imports: t.ImportDeclaration['specifiers'] = [];
  const exports: t.ExportSpecifier[] = [];
  const namespaces: ModuleStatement[] = [];
  for (const [taken, access] of all) {
    const name = nameNode(types, access.via === 'member' ? access.name : 'default');
    let specifier: Specifier;
    if ('exported' in taken && access.via === 'namespace') {
      // This writes `import * as _a from './a'; export { _a as a }`. It is too late for `export * as a`, since the Babel
      // plugin that compiles that syntax away has run already.
      const local = uniqueName(nameOf(taken.exported));
      specifier = types.exportSpecifier(types.identifier(local), taken.exported);
      namespaces.push(types.importDeclaration([types.importNamespaceSpecifier(types.identifier(local))], from()));
      namespaces.push(types.exportNamedDeclaration(null, [specifier]));
    } else if ('exported' in taken) {
      specifier = reexportNode(name, taken.exported);
      exports.push(specifier);
    } else if (access.via === 'namespace') {
      specifier = types.importNamespaceSpecifier(taken.local);
      namespaces.push(types.importDeclaration([specifier], from()));
    } else if (access.via === 'default' && imports[0]?.type !== 'ImportDefaultSpecifier') {
      specifier = types.importDefaultSpecifier(taken.local);
      imports.unshift(specifier);
    } else {
      specifier = types.importSpecifier(taken.local, name);
      imports.push(specifier);
    }
    if (taken.specifier) moveComments(taken.specifier, specifier, specifier);
  }
  return [
    ...(imports.length > 0 ? [types.importDeclaration(imports, from())] : []),
    ...(exports.length > 0 ? [types.exportNamedDeclaration(null, exports, from())] : []),
    ...namespaces,
  ];
}

/** The barrel's attributes for this module, such as `type: 'json'`, or else the importer's for the barrel. */
function copyAttributes(types: typeof t, statement: ModuleStatement, load: Load, original: ModuleStatement): void {
  const attributes = load.attributes
    ? Object.entries(load.attributes).map(([key, value]) =>
        types.importAttribute(nameNode(types, key), types.stringLiteral(value)),
      )
    : original.attributes?.map((attribute) => types.cloneNode(attribute));
  if (attributes?.length) statement.attributes = attributes;
}

/** Types stay with the barrel, in statements that load nothing. */
function writeTypes(types: typeof t, specifiers: Specifier[], source: t.StringLiteral): ModuleStatement[] {
  return specifiers.map((specifier) => {
    if ('exported' in specifier) {
      const statement = types.exportNamedDeclaration(null, [{ ...specifier, exportKind: null } as t.ExportSpecifier]);
      return Object.assign(statement, { source: types.cloneNode(source), exportKind: 'type' as const });
    }
    const importKind = specifier.type === 'ImportSpecifier' && specifier.importKind === 'typeof' ? 'typeof' : 'type';
    const plain = specifier.type === 'ImportSpecifier' ? { ...specifier, importKind: null } : specifier;
    return Object.assign(types.importDeclaration([plain], types.cloneNode(source)), { importKind });
  });
}
