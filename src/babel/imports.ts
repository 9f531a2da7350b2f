import type * as t from '@babel/types';
import { accessedName, type Access } from '../core/facts/facts';
import { calledAsMethods, isDirectUse, membersUsedThrough, type MemberUse } from '../core/facts/module-object';
import { nameOf } from '../core/facts/syntax';
import type { Direct, Load } from '../core/plan/plan';
import { moveComments, nameNode, reexportNode } from '../core/rewrite/nodes';
import type { RewriteContext } from '../core/rewrite/plugin-host';
import {
  groupBySource,
  needsWholeModule,
  sourceOf,
  specifiersOf,
  typeKeywordOf,
  type ModuleStatement,
  type Specifier,
} from '../core/rewrite/read-imports';
import { clausesFor, namesByLoad, type Clause } from '../core/rewrite/write-imports';
import { ownMocks } from './context';
import { replaceMembers } from './members';

/** One name that a file takes from a barrel. */
interface Taken {
  keyword: 'import' | 'export';
  name: string;
  given: Specifier['given'];
  /** The specifier, whose comments go along. */
  node?: t.Node;
}

/** What a file takes from one path, in all the statements that name it. */
interface TakenFromPath {
  taken: Taken[];
  /** The uses of `import * as`. */
  members: MemberUse[];
  /** The specifiers that name only types. */
  typeSpecifiers: t.Node[];
  /** The module is needed as a whole: `import './lib'`, `export * from './lib'`, or a namespace that is passed on. */
  isWhole: boolean;
}

/**
 * import { a, b } from './lib';  →  import './lib/effect'; import { a } from './lib/a'; import b from './lib/b';
 *
 * Tells whether it changed anything.
 */
export function rewriteImports(context: RewriteContext): boolean {
  const { program } = context;
  const mocks = ownMocks(context);
  const replacements = new Map<t.Statement, t.Statement[]>();
  /** The paths that the file has imported for their side effects alone so far. */
  const bare = new Set<string | undefined>();
  for (const [source, statements] of groupBySource(program.body.filter((node) => !typeKeywordOf(node)))) {
    const [first, ...later] = statements;
    if (isBare(first)) bare.add(source);
    if (statements.some((statement) => context.leftAsWritten.has(statement))) continue;
    const imported = readImported(context, statements);
    const names = [...new Set([...imported.taken, ...imported.members].map(({ name }) => name))];
    if (names.length === 0 && !imported.isWhole) continue;
    const methods = calledAsMethods(imported.members);
    const plan = context.plan({ source, form: 'import', ...(imported.isWhole ? {} : { names, methods, mocks }) });
    if (plan.kind === 'keep') continue;

    const written = writePlan(context, imported, plan, first).filter((one) => !isBare(one) || !bare.has(sourceOf(one)));
    for (const statement of written.filter(isBare)) bare.add(sourceOf(statement));
    const last = written.at(-1) as t.Statement;
    moveComments(first, written[0] as t.Statement, last);
    replacements.set(first, written);
    for (const statement of later) {
      last.trailingComments = [...(last.trailingComments ?? []), ...commentsOf(statement)];
      replacements.set(statement, []);
    }
  }
  if (replacements.size > 0) program.body = program.body.flatMap((node) => replacements.get(node) ?? node);
  return replacements.size > 0;
}

const isBare = (node: t.Statement): boolean => node.type === 'ImportDeclaration' && node.specifiers.length === 0;

const commentsOf = (node: t.Node): t.Comment[] => [...(node.leadingComments ?? []), ...(node.trailingComments ?? [])];

function readImported(
  { references, hasTypes, isUsedAsType }: RewriteContext,
  statements: ModuleStatement[],
): TakenFromPath {
  const imported: TakenFromPath = {
    taken: [],
    members: [],
    typeSpecifiers: [],
    isWhole: statements.some(needsWholeModule),
  };
  for (const { name, given, node, statement } of statements.flatMap(specifiersOf)) {
    const keyword = statement.type === 'ImportDeclaration' ? 'import' : 'export';
    const binding = keyword === 'import' ? references.bindingOf(given) : undefined;
    const isUnused = keyword === 'import' && (!binding || (hasTypes && binding.references.length === 0));
    if (typeKeywordOf(node) || isUnused) {
      imported.typeSpecifiers.push(node);
    } else if (name !== undefined) {
      imported.taken.push({ keyword, name, given, node });
    } else {
      const uses = binding?.references.every(isDirectUse) ? membersUsedThrough(binding, references) : undefined;
      if (uses?.length) imported.members.push(...uses);
      else imported.isWhole = true;
      if (isUsedAsType(nameOf(given))) imported.typeSpecifiers.push(node);
    }
  }
  return imported;
}

function writePlan(
  context: RewriteContext,
  imported: TakenFromPath,
  plan: Direct,
  first: ModuleStatement,
): t.Statement[] {
  const { types } = context;
  // Each `lib.a` of `import * as lib` becomes a variable of its own: `import { a as _a }`.
  const memberNames = new Set(imported.members.map(({ name }) => name));
  const locals = new Map([...memberNames].map((name) => [name, context.uniqueName(name)]));
  const variableOf = (name: string): t.Identifier => types.identifier(locals.get(name) as string);
  replaceMembers(types, imported.members, variableOf);
  const members = [...memberNames].map((name): Taken => ({ keyword: 'import', name, given: variableOf(name) }));

  const byLoad = namesByLoad(plan.origins, [...imported.taken, ...members]);
  const statements = plan.loads.flatMap((load, i) => {
    const clauses = clausesFor(byLoad.get(i) ?? []).sort((a, b) => rankOf(a) - rankOf(b));
    const written = clauses.flatMap((clause) => writeClause(context, clause, load.source));
    if (written.length === 0) written.push(types.importDeclaration([], types.stringLiteral(load.source)));
    for (const statement of written) if (statement.source) copyAttributes(types, statement, load, first);
    return written;
  });
  statements.push(...imported.typeSpecifiers.map((node) => writeType(types, node, first.source as t.StringLiteral)));
  for (const statement of statements) statement.loc = first.loc;
  return statements;
}

/** Imports come first, then re-exports, then namespaces. */
const rankOf = ({ keyword, namespace }: Clause<Taken>): number => (namespace ? 2 : keyword === 'export' ? 1 : 0);

function writeClause(
  { types, uniqueName }: RewriteContext,
  { keyword, namespace, main, listed }: Clause<Taken & { access: Access }>,
  source: string,
): ModuleStatement[] {
  const from = types.stringLiteral(source);
  const localOf = ({ given }: Taken): t.Identifier => given as t.Identifier;
  const nameIn = ({ access }: { access: Access }): Specifier['given'] =>
    nameNode(types, accessedName(access) as string);
  const commented = <N extends t.Node>({ node }: Taken, specifier: N): N => {
    if (node) moveComments(node, specifier, specifier);
    return specifier;
  };
  if (namespace && keyword === 'export') {
    // This writes `import * as _a from './a'; export { _a as a }`. It is too late for `export * as a`, since the Babel
    // plugin that compiles that syntax away has run already.
    const local = uniqueName(nameOf(namespace.given));
    const specifier = commented(namespace, types.exportSpecifier(types.identifier(local), namespace.given));
    return [
      types.importDeclaration([types.importNamespaceSpecifier(types.identifier(local))], from),
      types.exportNamedDeclaration(null, [specifier]),
    ];
  }
  if (keyword === 'export') {
    const specifiers = listed.map((one) => commented(one, reexportNode(nameIn(one), one.given)));
    return [types.exportNamedDeclaration(null, specifiers, from)];
  }
  const specifiers = [
    ...(namespace ? [commented(namespace, types.importNamespaceSpecifier(localOf(namespace)))] : []),
    ...(main ? [commented(main, types.importDefaultSpecifier(localOf(main)))] : []),
    ...listed.map((one) => commented(one, types.importSpecifier(localOf(one), nameIn(one)))),
  ];
  return [types.importDeclaration(specifiers, from)];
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

/** A type stays with the barrel, in a statement that loads nothing. */
function writeType(types: typeof t, specifier: t.Node, source: t.StringLiteral): ModuleStatement {
  if (specifier.type === 'ExportSpecifier') {
    const statement = types.exportNamedDeclaration(null, [{ ...specifier, exportKind: null }], types.cloneNode(source));
    return Object.assign(statement, { exportKind: 'type' as const });
  }
  const plain = (
    specifier.type === 'ImportSpecifier' ? { ...specifier, importKind: null } : specifier
  ) as t.ImportSpecifier;
  const statement = types.importDeclaration([plain], types.cloneNode(source));
  return Object.assign(statement, { importKind: typeKeywordOf(specifier) || 'type' });
}
