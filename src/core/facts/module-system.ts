import type * as t from '@babel/types';
import type { References } from './references';
import { stringOf, unwrap } from './syntax';

/** What `typeof` gives for the names by which a UMD wrapper tells how it is being loaded. Every host has CommonJS. */
const TYPES = new Map([
  ['exports', 'object'],
  ['module', 'object'],
  ['require', 'function'],
  ['define', 'undefined'],
]);

/**
 * The arms of a condition, less one that is for another module system:
 *
 *     typeof exports === 'object' ? (module.exports = factory()) : (global.kit = factory());
 */
export function armsTaken(node: t.IfStatement | t.ConditionalExpression, references: References): t.Node[] {
  const truth = truthOf(node.test, references);
  return [truth !== false && node.consequent, truth !== true && node.alternate].filter((arm) => !!arm);
}

function truthOf(wrapped: t.Node, references: References): boolean | undefined {
  const node = unwrap(wrapped);
  if (node.type === 'LogicalExpression' && node.operator === '&&') {
    const [left, right] = [truthOf(node.left, references), truthOf(node.right, references)];
    return left === false || right === false ? false : left && right;
  }
  if (node.type !== 'BinaryExpression' || !/^[=!]==?$/.test(node.operator)) return undefined;
  const [operand, type] =
    node.left.type === 'StringLiteral' ? [node.right, node.left.value] : [node.left, stringOf(node.right)];
  if (type === undefined || operand.type !== 'UnaryExpression' || operand.operator !== 'typeof') return undefined;
  const { argument } = operand;
  const actual =
    argument.type === 'Identifier' && !references.bindingOf(argument) ? TYPES.get(argument.name) : undefined;
  return actual === undefined ? undefined : (actual === type) === node.operator.startsWith('=');
}
