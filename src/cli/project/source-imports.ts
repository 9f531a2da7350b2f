import type * as t from '@babel/types';
import { Directives } from '../../core/facts/directives';
import {
  calledAsMethods,
  findRequires,
  membersUsed,
  membersUsedThrough,
  namesOf,
} from '../../core/facts/module-object';
import { namesInMetadata } from '../../core/facts/metadata';
import { parseSource } from '../../core/facts/parse';
import { References } from '../../core/facts/references';
import { keyOf, nameOf, type Site } from '../../core/facts/syntax';
import { traceExport } from '../../core/graph/export-map';
import type { Module } from '../../core/graph/module';
import type { Query } from '../../core/plan/plan';
import {
  findLeftAsWritten,
  groupBySource,
  needsWholeModule,
  specifiersOf,
  typeKeywordOf,
  type ModuleStatement,
} from '../../core/rewrite/read-imports';
import { checkerCommentsOf, hasAny } from './checker-comments';
import { hasSortedImports } from './import-order';

/** One name that a statement takes by name. */
export interface SourceName {
  /** `a` in `import { a as b }`, `export { a as b }` and `const { a: b } = require()`. */
  name: string;
  node: t.Node;
  /** The name that it gets: `b` in those three. */
  given: t.Node;
  statement: t.Node;
  /** It is marked as a type, or the compiler drops it as one. */
  isType: boolean;
}

/** The statements of a file that name one path, or one `require` call. */
export interface SourceImport {
  query: Query;
  line: number;
  /** In order. For a `require` that is more than a plain destructuring at the top level, the call. */
  statements: t.Node[];
  literal: t.Node;
  specifiers: SourceName[];
  /** Whether `specifiers` is all that the statements take. It is not with `import * as`, a bare import or attributes. */
  isByName: boolean;
  /** Whether it loads the module when the file runs. */
  loads: boolean;
  hasNoBoost: boolean;
  /** A comment for a checker covers it, in a way that new lines cannot take over. */
  isUnderComment: boolean;
  /** The file keeps its imports in the order of the alphabet. */
  isAmongSorted: boolean;
}

type BareSourceImport = Omit<SourceImport, 'hasNoBoost' | 'isUnderComment' | 'isAmongSorted'>;

export interface ParsedSource {
  /** Without a byte-order mark. */
  text: string;
  comments: t.Comment[];
  imports: SourceImport[];
}

export const textOf = ({ text }: ParsedSource, node: t.Node | t.Comment): string =>
  text.slice(node.start ?? 0, node.end ?? 0);

export { typeKeywordOf };

/** A module's imports as they stand in its text. Throws where that does not parse. */
export function readImports(module: Module, text: string): ParsedSource {
  const { program, comments } = parseSource(text, module.path);
  const references = new References(program);
  const directives = new Directives(comments);
  const leftAsWritten = findLeftAsWritten(program, directives);
  const hasNoBoost = (node: t.Node): boolean => directives.coversFile || leftAsWritten.has(node);

  const isAmongSorted = hasSortedImports(program);
  const metadata = references.hasDecorators ? namesInMetadata(program) : new Set<string>();
  const imports = [
    ...[...groupBySource(program.body)].map(([source, statements]) => ({
      ...readStatements(module, source, statements, references, metadata),
      hasNoBoost: statements.some(hasNoBoost),
    })),
    ...findRequires(references).map(({ source, site }) => ({
      ...readRequire(source, site, references),
      hasNoBoost: hasNoBoost(site.node),
    })),
  ].map((found) => {
    const [first, ...later] = found.statements.map((statement) => checkerCommentsOf(statement, comments ?? []));
    return { ...found, isAmongSorted, isUnderComment: !!first?.isExact || later.some(hasAny) };
  });
  return { text, comments: comments ?? [], imports: imports.sort((a, b) => a.line - b.line) };
}

function readStatements(
  module: Module,
  source: string,
  statements: ModuleStatement[],
  references: References,
  metadata: Set<string>,
): BareSourceImport {
  const request = module.facts.requests.find((known) => known.source === source && !known.isRequire);
  const kept = module.project.keptImports(module.path);
  const values = request?.names && new Set(request.names);
  let mayLoad = !request?.isTypeOnly || kept === 'all';
  const specifiers: SourceName[] = [];
  const methods: string[] = [];
  let isByName = !statements.some((statement) => needsWholeModule(statement) || statement.attributes?.length);
  for (const { name, given, node, statement } of statements.flatMap(specifiersOf)) {
    if (name === undefined) {
      const binding = references.bindingOf(given);
      methods.push(...calledAsMethods((binding && membersUsedThrough(binding, references)) ?? []));
      isByName = false;
      continue;
    }
    const isMarked = !!(typeKeywordOf(statement) || typeKeywordOf(node));
    // With `emitDecoratorMetadata`, `constructor(db: Database)` in a decorated class uses Database as a value.
    const isInMetadata = !isMarked && kept !== 'none' && metadata.has(nameOf(given));
    const isType = isMarked || (values?.has(name) === false && !isInMetadata);
    mayLoad ||= isInMetadata && traceExport(module.edgeTo(source, 'import').target, name).kind !== 'missing';
    specifiers.push({ name, node, given, statement, isType });
  }
  const [first] = statements as [ModuleStatement];
  return {
    query: { source, form: 'import', names: request ? request.names : [], methods },
    line: first.loc?.start.line ?? 1,
    statements,
    literal: first.source as t.Node,
    specifiers,
    isByName,
    loads: !!request && mayLoad,
  };
}

function readRequire(source: string, site: Site<t.CallExpression>, references: References): BareSourceImport {
  const uses = membersUsed(site, references);
  const specifiers = destructuredAtTop(site);
  const statement = specifiers?.[0]?.statement ?? site.node;
  return {
    query: { source, form: 'require', names: namesOf(uses), methods: calledAsMethods(uses ?? []) },
    line: statement.loc?.start.line ?? 1,
    statements: [statement],
    literal: site.node.arguments[0] as t.Node,
    specifiers: specifiers ?? [],
    isByName: !!specifiers?.length,
    loads: true,
  };
}

/** `const { a, b: c } = require('./lib');` */
function destructuredAtTop({ parent }: Site): SourceName[] | undefined {
  const statement = parent?.parent?.node;
  const pattern = parent?.node.type === 'VariableDeclarator' ? parent.node.id : undefined;
  const isAlone = statement?.type === 'VariableDeclaration' && statement.declarations.length === 1;
  if (!isAlone || parent?.parent?.parent?.node.type !== 'Program') return undefined;
  if (pattern?.type !== 'ObjectPattern' || pattern.typeAnnotation) return undefined;
  const specifiers = pattern.properties.flatMap((node): SourceName[] => {
    const name = keyOf(node);
    const isPlain = node.type === 'ObjectProperty' && node.value.type === 'Identifier' && name !== undefined;
    return isPlain ? [{ name, node, given: node.value, statement, isType: false }] : [];
  });
  return specifiers.length === pattern.properties.length ? specifiers : undefined;
}
