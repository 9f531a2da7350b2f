import type * as t from '@babel/types';
import { getBindingIdentifiers } from '../babel-packages';
import { DEFAULT_EXPORT, type Body, type Case, type Expression, type Loop, type Statement } from '../outline';
import { isTypeSyntax, nestedVars } from '../references';
import { nameOf } from '../syntax';
import { readClass } from './classes';
import { constant, lineOf, unmodelled, type Reader } from './reader';

export const namesIn = (pattern: t.Node): string[] =>
  pattern.type === 'Identifier' ? [pattern.name] : Object.keys(getBindingIdentifiers(pattern));

export function readBody(reader: Reader, nodes: t.Node[], ownsVars: boolean): Body {
  const names = new Set(nodes.flatMap((node) => namesDeclaredBy(node, ownsVars)));
  const isHoisted = (node: t.Node): boolean => declarationIn(node).type === 'FunctionDeclaration';
  const ordered = [...nodes.filter(isHoisted), ...nodes.filter((node) => !isHoisted(node))];
  return [[...names], ordered.flatMap((node) => readStatement(reader, node))];
}

const declarationIn = (node: t.Node): t.Node =>
  ((node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration') && node.declaration) || node;

function namesDeclaredBy(statement: t.Node, ownsVars: boolean): string[] {
  const node = declarationIn(statement);
  const ofDefault = statement.type === 'ExportDefaultDeclaration' ? [DEFAULT_EXPORT] : [];
  if (isTypeSyntax(node)) return [];
  if (node.type === 'VariableDeclaration') return ownsVars || node.kind !== 'var' ? namesIn(node) : [];
  if (node.type.endsWith('Declaration') && 'id' in node && node.id?.type === 'Identifier')
    return [node.id.name, ...ofDefault];
  return [...ofDefault, ...(ownsVars ? nestedVars(node).flatMap(({ id }) => namesIn(id)) : [])];
}

function readOne(reader: Reader, node: t.Node, label?: string): Statement {
  const statements = readStatement(reader, node, label);
  const [only] = statements;
  return only && statements.length === 1 ? only : ['block', lineOf(node), [[], statements]];
}

/** `label` is the one that stands before a loop, for its `continue`. */
function readStatement(reader: Reader, node: t.Node, label?: string): Statement[] {
  if (isTypeSyntax(node)) return [];
  const line = lineOf(node);
  const declare = (name: string, value: Expression): Statement => ['declare', line, ['name', name], value];
  const optional = (part: t.Node | null | undefined): Statement | null => (part ? readOne(reader, part) : null);
  switch (node.type) {
    case 'ImportDeclaration':
    case 'ExportAllDeclaration':
    case 'EmptyStatement':
      return [];
    case 'ExportNamedDeclaration':
      return node.declaration ? readStatement(reader, node.declaration) : [];
    case 'ExportDefaultDeclaration': {
      const { declaration } = node;
      if (!declaration.type.endsWith('Declaration') && !isTypeSyntax(declaration))
        return [declare(DEFAULT_EXPORT, reader.expression(declaration))];
      return readStatement(reader, declaration);
    }
    case 'FunctionDeclaration':
      return [declare(node.id?.name ?? DEFAULT_EXPORT, ['function', reader.function(node)])];
    case 'ClassDeclaration':
      return [declare(node.id?.name ?? DEFAULT_EXPORT, readClass(reader, node))];
    case 'VariableDeclaration':
      // `using a = …` calls a method of `a` as the block ends.
      if (node.kind.endsWith('using')) return [['expression', line, ['unmodelled', 'using declaration', []]]];
      return node.declarations.flatMap((declarator) => readDeclarator(reader, declarator, node.kind === 'var'));
    case 'ExpressionStatement':
      return [['expression', line, reader.expression(node.expression, 'dropped')]];
    case 'BlockStatement':
      return [['block', line, reader.body(node.body, false)]];
    case 'IfStatement':
      return [['if', line, reader.expression(node.test), readOne(reader, node.consequent), optional(node.alternate)]];
    case 'ForStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return [readLoop(reader, node, label)];
    case 'ForOfStatement':
    case 'ForInStatement':
      return [readEach(reader, node, label)];
    case 'SwitchStatement':
      return [readSwitch(reader, node)];
    case 'TryStatement':
      return [
        [
          'try',
          line,
          readOne(reader, node.block),
          node.handler ? readCatch(reader, node.handler) : null,
          optional(node.finalizer),
        ],
      ];
    case 'ReturnStatement':
      return [['return', line, node.argument ? reader.expression(node.argument, 'returned') : ['undefined']]];
    case 'ThrowStatement':
      return [['throw', line, reader.expression(node.argument)]];
    case 'BreakStatement':
    case 'ContinueStatement':
      return [[node.type === 'BreakStatement' ? 'break' : 'continue', line, node.label?.name ?? '']];
    case 'LabeledStatement':
      return [['label', line, node.label.name, readOne(reader, node.body, node.label.name)]];
    case 'TSEnumDeclaration':
      return [readEnum(reader, node)];
    case 'TSModuleDeclaration':
      return readNamespace(reader, node);
    case 'TSImportEqualsDeclaration': {
      const from = node.moduleReference;
      // TypeScript removes `import Shape = types.Shape` unless it is used as a value.
      if (!node.isExport && !reader.references.bindingOf(node.id)?.references.length) return [];
      return [
        declare(
          node.id.name,
          from.type === 'TSExternalModuleReference' ? ['require', from.expression.value] : reader.expression(from),
        ),
      ];
    }
    case 'TSExportAssignment':
      return [
        [
          'expression',
          line,
          ['assign', ['member', ['name', 'module'], constant('exports')], reader.expression(node.expression)],
        ],
      ];
    default:
      return [['expression', line, unmodelled(node)]];
  }
}

function readDeclarator(reader: Reader, node: t.VariableDeclarator, isVar: boolean): Statement[] {
  if (!node.init) return [];
  const pattern = reader.pattern(node.id);
  const value = reader.expression(node.init, isUnread(reader, node) ? 'dropped' : 'used');
  // `if (isOn) var a = 1` may leave `a` undefined for the code after it, as an assignment does.
  return [isVar ? ['expression', lineOf(node), ['assign', pattern, value]] : ['declare', lineOf(node), pattern, value]];
}

/** `const id = client.use(hook)` at the top level, where nothing uses `id`, is a call for its effect. */
function isUnread({ references }: Reader, { id, init }: t.VariableDeclarator): boolean {
  if (init?.type !== 'CallExpression' && init?.type !== 'NewExpression') return false;
  return Object.values(getBindingIdentifiers(id)).every((name) => {
    const binding = references.bindingOf(name);
    return !!binding && !binding.owner && binding.references.length === 0 && !references.isExportedDeclaration(binding);
  });
}

function readLoop(
  reader: Reader,
  node: t.ForStatement | t.WhileStatement | t.DoWhileStatement,
  label: string | undefined,
): Statement {
  const line = lineOf(node);
  const init = node.type === 'ForStatement' ? node.init : undefined;
  const names = init ? namesDeclaredBy(init, false) : [];
  const loop: Loop = {
    names,
    test: node.test ? reader.expression(node.test) : constant(true),
    update: node.type === 'ForStatement' && node.update ? reader.expression(node.update, 'dropped') : null,
    body: readOne(reader, node.body),
    testsLast: node.type === 'DoWhileStatement' || undefined,
    label,
  };
  if (!init) return ['loop', line, loop];
  const first: Statement[] =
    init.type === 'VariableDeclaration'
      ? readStatement(reader, init)
      : [['expression', line, reader.expression(init, 'dropped')]];
  return ['block', line, [names, [...first, ['loop', line, loop]]]];
}

function readEach(reader: Reader, node: t.ForOfStatement | t.ForInStatement, label: string | undefined): Statement {
  const { left } = node;
  const isAwaited =
    (node.type === 'ForOfStatement' && node.await) ||
    (left.type === 'VariableDeclaration' && left.kind.endsWith('using'));
  if (isAwaited) return ['expression', lineOf(node), unmodelled(node)];
  const target = left.type === 'VariableDeclaration' ? (left.declarations[0] as t.VariableDeclarator).id : left;
  const over = node.type === 'ForOfStatement' ? 'items' : 'keys';
  const [pattern, source] = [reader.pattern(target), reader.expression(node.right)];
  return [
    'each',
    lineOf(node),
    { over, names: namesDeclaredBy(left, false), pattern, source, body: readOne(reader, node.body), label },
  ];
}

function readSwitch(reader: Reader, node: t.SwitchStatement): Statement {
  const all = node.cases.flatMap(({ consequent }) => consequent);
  // A function that one case declares can be called from another, which cases that run in turn would miss.
  if (all.some(({ type }) => type === 'FunctionDeclaration')) return ['expression', lineOf(node), unmodelled(node)];
  const cases = node.cases.map(({ test, consequent }): Case => [
    test ? reader.expression(test) : null,
    consequent.flatMap((statement) => readStatement(reader, statement)),
  ]);
  return [
    'switch',
    lineOf(node),
    reader.expression(node.discriminant),
    all.flatMap((one) => namesDeclaredBy(one, false)),
    cases,
  ];
}

function readCatch(reader: Reader, node: t.CatchClause): Statement {
  const [line, body] = [lineOf(node), readOne(reader, node.body)];
  if (!node.param) return body;
  return ['block', line, [namesIn(node.param), [['declare', line, reader.pattern(node.param), ['caught']], body]]];
}

/** `enum Size { S, M = S + 1 }` is an object. Each member is a variable too, for the members after it. */
function readEnum(reader: Reader, node: t.TSEnumDeclaration): Statement {
  const line = lineOf(node);
  const names = node.members.map(({ id }) => nameOf(id));
  const members = node.members.map(({ id, initializer }): Statement => {
    const value: Expression = initializer ? reader.expression(initializer) : ['primitive', []];
    return [
      'declare',
      line,
      ['name', nameOf(id)],
      ['assign', ['member', ['name', node.id.name], constant(nameOf(id))], value],
    ];
  });
  return ['block', line, [[], [ensureObject(node.id.name, line), ['block', line, [names, members]]]]];
}

/** `name = name || {}`: an enum or a namespace adds to whatever has its name already. */
const ensureObject = (name: string, line: number): Statement => [
  'declare',
  line,
  ['name', name],
  ['||', ['name', name], ['object', []]],
];

/** `namespace A { export const b = 1 }` runs its body, and then has `A.b`. */
function readNamespace(reader: Reader, node: t.TSModuleDeclaration): Statement[] {
  const line = lineOf(node);
  if (node.id.type !== 'Identifier' || node.body?.type !== 'TSModuleBlock')
    return [['expression', line, unmodelled(node)]];
  const { name } = node.id;
  const [names, statements] = reader.body(node.body.body, true);
  const exported = node.body.body.flatMap((one) =>
    one.type === 'ExportNamedDeclaration' ? namesDeclaredBy(one, true) : [],
  );
  const copies = exported.map((key): Statement => [
    'expression',
    line,
    ['assign', ['member', ['name', name], constant(key)], ['name', key]],
  ]);
  return [ensureObject(name, line), ['block', line, [names, [...statements, ...copies]]]];
}
