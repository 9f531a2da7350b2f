import type * as t from '@babel/types';
import { changedBy, helperCalled, interopOf } from '../compiler-helpers';
import { importedName } from '../es-module';
import {
  CALLS_BACK,
  type Argument,
  type Call,
  type Expression,
  type Member,
  type Pattern,
  type Spread,
} from '../outline';
import {
  calleeOf,
  invokedFunction,
  isCall,
  isInlineFunction,
  isMarkedPure,
  isMember,
  isNamed,
  keyOf,
  stringOf,
  unwrap,
} from '../syntax';
import { readClass } from './classes';
import { constant, lineOf, readKey, unmodelled, type Reader, type Result } from './reader';

/** A longer string, such as an icon's path, is no key and no flag, so its text is not kept. */
const LONGEST_CONSTANT = 80;

const text = (value: string): Expression => (value.length > LONGEST_CONSTANT ? ['primitive', []] : constant(value));

export function readExpression(reader: Reader, wrapped: t.Node, result: Result): Expression {
  const node = unwrap(wrapped);
  if (reader.boilerplate.has(node)) return ['undefined'];
  const read = (part: t.Node): Expression => reader.expression(part);
  switch (node.type) {
    case 'StringLiteral':
      return text(node.value);
    case 'NumericLiteral':
      // JSON has no way to write `1e999`.
      return Number.isFinite(node.value) ? constant(node.value) : ['primitive', []];
    case 'BooleanLiteral':
      return constant(node.value);
    case 'NullLiteral':
      return constant(null);
    case 'BigIntLiteral':
      return ['primitive', []];
    case 'RegExpLiteral':
      return ['regexp', /[gy]/.test(node.flags)];
    case 'TemplateLiteral': {
      const whole = stringOf(node);
      return whole === undefined ? ['primitive', node.expressions.map(read)] : text(whole);
    }
    case 'Identifier':
      return readName(reader, node);
    case 'ThisExpression':
      return ['this'];
    case 'Super':
      return ['super'];
    case 'MetaProperty':
      return [node.meta.name === 'import' ? 'import.meta' : 'new.target'];
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return ['member', read(node.object), readKey(reader, node.property, node.computed)];
    case 'TSQualifiedName':
      return ['member', read(node.left), constant(node.right.name)];
    case 'CallExpression':
    case 'OptionalCallExpression':
    case 'NewExpression':
      return readCall(reader, node, result);
    case 'TaggedTemplateExpression': {
      const strings: Expression = ['array', node.quasi.quasis.map((): Expression => ['primitive', []])];
      return [
        'call',
        describeCall(reader, node, read(node.tag), [strings, ...node.quasi.expressions.map(read)], result),
      ];
    }
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return ['function', reader.function(node)];
    case 'ClassExpression':
      return readClass(reader, node);
    case 'ObjectExpression':
      return ['object', node.properties.map((member) => readMember(reader, member))];
    case 'ArrayExpression':
      return ['array', node.elements.map((item): Argument => (item ? readArgument(reader, item) : ['undefined']))];
    case 'JSXElement':
    case 'JSXFragment':
      // `/** @jsx h */` makes an element a call of any function.
      return /@jsx\s/.test(reader.text) ? unmodelled(node) : ['element', readJsxParts(reader, node)];
    case 'UnaryExpression':
      return readUnary(reader, node);
    case 'BinaryExpression':
      return ['binary', node.operator, readKey(reader, node.left, true), read(node.right)];
    case 'LogicalExpression':
      return [node.operator, read(node.left), reader.expression(node.right, result)];
    case 'ConditionalExpression':
      return [
        '?:',
        read(node.test),
        reader.expression(node.consequent, result),
        reader.expression(node.alternate, result),
      ];
    case 'SequenceExpression': {
      const last = node.expressions.at(-1);
      return ['sequence', node.expressions.map((item) => reader.expression(item, item === last ? result : 'dropped'))];
    }
    case 'AssignmentExpression':
      return node.operator === '='
        ? ['assign', reader.pattern(node.left), read(node.right)]
        : ['update', node.operator.slice(0, -1), reader.pattern(node.left), read(node.right)];
    case 'UpdateExpression': {
      // `a++` keeps an operator of its own, since `a += 1` would join strings. `a--` is `a -= 1`.
      const operator = node.operator === '++' ? '++' : '-';
      const target = reader.pattern(node.argument);
      return node.prefix ? ['update', operator, target, constant(1)] : ['update', operator, target, constant(1), true];
    }
    case 'AwaitExpression':
      return unmodelled(node, [reader.expression(node.argument, result)]);
    default:
      return unmodelled(node);
  }
}

function readName({ references }: Reader, node: t.Identifier | t.JSXIdentifier): Expression {
  const binding = references.bindingOf(node);
  if (!binding && node.name === 'undefined') return ['undefined'];
  const source = binding && references.sourceOf(binding);
  if (!binding || source === undefined) return ['name', node.name];
  return ['import', source, importedName(binding.declaration as t.ImportSpecifier) ?? null];
}

function readUnary(reader: Reader, node: t.UnaryExpression): Expression {
  const argument = unwrap(node.argument);
  switch (node.operator) {
    case '!':
    case 'typeof':
      return [node.operator, reader.expression(argument)];
    case 'void':
      if (argument.type === 'NumericLiteral') return ['undefined'];
      return ['sequence', [reader.expression(argument, 'dropped'), ['undefined']]];
    case 'delete':
      if (!isMember(argument)) return unmodelled(node);
      return ['delete', reader.expression(argument.object), readKey(reader, argument.property, argument.computed)];
    case '-':
      return ['binary', '-', constant(0), reader.expression(argument)];
    case '+':
    case '~':
      return ['primitive', [reader.expression(argument)]];
    default:
      return unmodelled(node);
  }
}

function readCall(
  reader: Reader,
  node: t.CallExpression | t.OptionalCallExpression | t.NewExpression,
  result: Result,
): Expression {
  const [first] = node.arguments;
  if (isCall(node) && first) {
    const isRequire = isNamed(node.callee, 'require') && !reader.references.bindingOf(node.callee);
    const source = isRequire ? stringOf(first) : undefined;
    if (source !== undefined) return ['require', source];
    if (interopOf(node) && isRequired(reader, first)) return ['interop', reader.expression(first)];
  }
  const invoked = invokedFunction(node);
  const takesCallback = isCall(node) && CALLS_BACK.test(keyOf(calleeOf(node)) ?? '');
  if (invoked) reader.function(invoked, 'wrapper');
  for (const argument of invoked || takesCallback ? node.arguments.map(unwrap) : []) {
    if (isInlineFunction(argument)) reader.function(argument, invoked ? 'wrapper' : 'callback');
  }
  const args = node.arguments.map((argument) => readArgument(reader, argument));
  const call = describeCall(reader, node, reader.expression(node.callee), args, result);
  const changed = isCall(node) && helperCalled(node) ? changedBy(node) : undefined;
  if (changed) call.changes = node.arguments.map(unwrap).indexOf(unwrap(changed));
  if (node.type === 'NewExpression') call.isNew = true;
  if (node.type === 'OptionalCallExpression') call.isOptional = true;
  return ['call', call];
}

/** Whether an expression is `require('a')`, perhaps through a variable or inside another helper of the compiler's. */
function isRequired(reader: Reader, wrapped: t.Node): boolean {
  const node = unwrap(reader.references.initializerOf(wrapped) ?? wrapped);
  return isCall(node) && (isNamed(node.callee, 'require') || reader.boilerplate.has(node));
}

function describeCall(reader: Reader, node: t.Node, callee: Expression, args: Argument[], result: Result): Call {
  const call: Call = { callee, args, line: lineOf(node) };
  if (isVouched(node, reader.text)) call.isVouched = true;
  if (result !== 'used') call.result = result;
  return call;
}

/** Whether a call is marked `#__PURE__`. The mark may also stand before parentheses around the call. */
function isVouched(node: t.Node, source: string): boolean {
  const opening = node.extra?.parenStart;
  return (
    isMarkedPure(node, source) || (typeof opening === 'number' && isMarkedPure({ ...node, start: opening }, source))
  );
}

function readArgument(reader: Reader, node: t.Node): Argument {
  return node.type === 'SpreadElement' ? ['spread', reader.expression(node.argument)] : reader.expression(node);
}

function readMember(reader: Reader, node: t.ObjectExpression['properties'][number]): Member | Spread {
  if (node.type === 'SpreadElement') return ['spread', reader.expression(node.argument)];
  const key = readKey(reader, node.key, node.computed);
  if (node.type === 'ObjectProperty') return ['value', key, reader.expression(node.value)];
  return [node.kind === 'method' ? 'value' : node.kind, key, ['function', reader.function(node)]];
}

/** The expressions that an element works out: its type, its attributes and its children. */
function readJsxParts(reader: Reader, node: t.Node | null | undefined): Expression[] {
  const partsOf = (nodes: t.Node[]): Expression[] => nodes.flatMap((part) => readJsxParts(reader, part));
  switch (node?.type) {
    case undefined:
    case 'JSXText':
    case 'JSXEmptyExpression':
    case 'JSXNamespacedName':
    case 'StringLiteral':
      return [];
    case 'JSXElement':
      return partsOf([node.openingElement.name, ...node.openingElement.attributes, ...node.children]);
    case 'JSXFragment':
      return partsOf(node.children);
    case 'JSXIdentifier':
      return reader.references.bindingOf(node) ? [readName(reader, node)] : [];
    case 'JSXMemberExpression':
      return partsOf([node.object]).map((object) => ['member', object, constant(node.property.name)]);
    case 'JSXAttribute':
      return readJsxParts(reader, node.value);
    case 'JSXSpreadAttribute':
      return [['object', [['spread', reader.expression(node.argument)]]]];
    case 'JSXExpressionContainer':
      return readJsxParts(reader, node.expression);
    default:
      return [reader.expression(node as t.Node)];
  }
}

export function readPattern(reader: Reader, wrapped: t.Node): Pattern {
  const node = unwrap(wrapped);
  switch (node.type) {
    case 'Identifier':
      return ['name', node.name];
    case 'MemberExpression':
      return ['member', reader.expression(node.object), readKey(reader, node.property, node.computed)];
    case 'AssignmentPattern':
      return ['default', reader.pattern(node.left), reader.expression(node.right)];
    case 'RestElement':
      return ['rest', reader.pattern(node.argument)];
    case 'TSParameterProperty':
      return reader.pattern(node.parameter);
    case 'ArrayPattern':
      return ['items', node.elements.map((item) => item && reader.pattern(item))];
    case 'ObjectPattern': {
      const rest = node.properties.find((property) => property.type === 'RestElement');
      const properties = node.properties.flatMap((property): [Expression, Pattern][] =>
        property.type === 'ObjectProperty'
          ? [[readKey(reader, property.key, property.computed), reader.pattern(property.value)]]
          : [],
      );
      return ['properties', properties, rest ? reader.pattern(rest.argument) : null];
    }
    default:
      return unmodelled(node);
  }
}
