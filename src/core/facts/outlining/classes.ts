import type * as t from '@babel/types';
import type { ClassDefinition, Decorator, Expression, Statement } from '../outline';
import { isTypeSyntax } from '../references';
import { constant, lineOf, readKey, unmodelled, type Reader } from './reader';

type Field = t.ClassProperty | t.ClassPrivateProperty | t.ClassAccessorProperty;

export function readClass(reader: Reader, node: t.Class): Expression {
  const definition: ClassDefinition = { methods: [], statics: [], setUp: [], decorators: [] };
  if (node.id) definition.name = node.id.name;
  if (node.superClass) definition.parent = reader.expression(node.superClass);
  const fields: Field[] = [];

  for (const member of node.body.body) {
    definition.decorators.push(...decoratorsOfMember(reader, member));
    if (isTypeSyntax(member)) continue;
    switch (member.type) {
      case 'ClassMethod':
      case 'ClassPrivateMethod': {
        const start = reader.function(member);
        if (member.kind === 'constructor') definition.construct = start;
        else {
          const list = member.static ? definition.statics : definition.methods;
          list.push([
            member.kind === 'method' ? 'value' : member.kind,
            keyOfMember(reader, member),
            ['function', start],
          ]);
        }
        break;
      }
      case 'ClassProperty':
      case 'ClassPrivateProperty':
      case 'ClassAccessorProperty':
        if (member.static) definition.setUp.push(readField(reader, member));
        else fields.push(member);
        // The key of `[register()] = 1` is worked out with the class, not with each instance.
        if (!member.static && 'computed' in member && member.computed) {
          definition.setUp.push(['expression', lineOf(member), ['primitive', [reader.expression(member.key)]]]);
        }
        break;
      case 'StaticBlock':
        definition.setUp.push(['block', lineOf(member), reader.body(member.body, true)]);
        break;
      default:
        definition.setUp.push(['expression', lineOf(member), unmodelled(member)]);
    }
  }
  if (fields.length > 0) {
    const readFields = (): Statement[] => fields.map((field) => readField(reader, field));
    definition.fields = reader.madeUpFunction(node.body.start ?? 0, () => [[], readFields()]);
  }
  definition.decorators.push(...readDecorators(reader, node, 'class'));
  return ['class', definition];
}

const keyOfMember = (reader: Reader, member: t.Node & { key: t.Node }): Expression =>
  readKey(reader, member.key, 'computed' in member && member.computed);

/** Some compilers assign a field and some define it. Assigning does more, since it runs a setter of the parent's. */
function readField(reader: Reader, field: Field): Statement {
  if (!field.value) return ['expression', lineOf(field), ['undefined']];
  return [
    'expression',
    lineOf(field),
    ['assign', ['member', ['this'], keyOfMember(reader, field)], reader.expression(field.value)],
  ];
}

/** Those of `@Get() find(@Param() id) {}`: the member's own, and its parameters'. */
function decoratorsOfMember(reader: Reader, member: t.Node): Decorator[] {
  if (!('key' in member)) return [];
  const parameters: t.Node[] = 'params' in member ? member.params : [];
  const inner = parameters.flatMap((parameter) => (parameter.type === 'AssignmentPattern' ? [parameter.left] : []));
  const isOfClass = ('static' in member && member.static) || ('kind' in member && member.kind === 'constructor');
  const decorators = [...parameters, ...inner, member].flatMap((node) =>
    readDecorators(reader, node, isOfClass ? 'class' : 'prototype'),
  );
  return decorators.map((decorator) => ({
    ...decorator,
    key: member.key ? keyOfMember(reader, member as Field) : constant(''),
  }));
}

function readDecorators(reader: Reader, node: t.Node, target: Decorator['target']): Decorator[] {
  const decorators = ('decorators' in node && node.decorators) || [];
  return decorators
    .map((decorator) => ({ value: reader.expression(decorator.expression), line: lineOf(decorator), target }))
    .reverse();
}
