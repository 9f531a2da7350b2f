import type * as t from '@babel/types';
import { parseSource } from '../../facts/parse';
import { dottedName, keyOf, unwrap } from '../../facts/syntax';
import { lineEndOf, stringLiteral } from '../project/source-text';
import { applyEdits, type Edit } from '../survey/statements';

export const PACKAGE = 'babel-plugin-barrel-boost';

/** Each edit gives the new text, or throws this with the end of a sentence about the file. */
export class Unsafe extends Error {}

const insert = (at: number | null | undefined, text: string): Edit => ({ start: at ?? 0, end: at ?? 0, text });
const quoteOf = (text: string): string =>
  (text.match(/"/g)?.length ?? 0) > (text.match(/'/g)?.length ?? 0) ? '"' : "'";

function parse(text: string, file: string): t.Program {
  try {
    return parseSource(text, file).program;
  } catch {
    throw new Unsafe('does not parse');
  }
}

/** The one statement that says what a configuration is, and the value that it exports. */
function findExport(program: t.Program, text: string): { statement: t.Statement; value: t.Node } {
  const found = program.body.flatMap((statement) => {
    if (statement.type === 'ExportDefaultDeclaration') return { statement, value: statement.declaration };
    const node = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    const isExport = node?.type === 'AssignmentExpression' && dottedName(node.left) === 'module.exports';
    return isExport ? { statement, value: node.right } : [];
  });
  const [only] = found;
  const mentions = text.match(/\bmodule\.exports\b|(?<![.\w])exports\s*[.[]|\bexport\s+default\b/g)?.length;
  if (!only || mentions !== 1) throw new Unsafe('does not export its configuration in one place');
  return only;
}

/** `module.exports = config` becomes `module.exports = withBarrelBoost(config)`. */
export function wrapExport(text: string, file: string, entry: 'jest' | 'metro'): string {
  const program = parse(text, file);
  const { statement, value } = findExport(program, text);
  if (value.type.endsWith('Declaration')) throw new Unsafe('exports a declaration, which cannot be wrapped');
  if (/\bwithBarrelBoost\b/.test(text)) throw new Unsafe('has a withBarrelBoost of its own');
  // The wrapper makes a copy, which later changes would miss.
  const later = text.slice(statement.end ?? 0);
  if (value.type === 'Identifier' && later.includes(value.name))
    throw new Unsafe('changes its configuration after exporting it');

  const source = stringLiteral(`${PACKAGE}/${entry}`, quoteOf(text));
  const isModule = statement.type === 'ExportDefaultDeclaration';
  const end = /;[ \t]*$/m.test(text) ? ';' : '';
  const line = isModule
    ? `import { withBarrelBoost } from ${source}${end}`
    : `const { withBarrelBoost } = require(${source})${end}`;
  const isImport = (node: t.Node): boolean =>
    isModule
      ? node.type === 'ImportDeclaration'
      : node.type === 'VariableDeclaration' && /=\s*require\(/.test(text.slice(node.start ?? 0, node.end ?? 0));
  const last =
    [...program.directives, ...program.body.slice(0, program.body.indexOf(statement)).filter(isImport)].at(-1) ??
    program.interpreter;
  const newline = lineEndOf(text);
  const afterLast = last && (last.end ?? 0) + (/^[ \t]*\/\/.*/.exec(text.slice(last.end ?? 0))?.[0].length ?? 0);
  // Comments for the whole file stay first, and a type's comment stays with its statement.
  const top =
    /^(?:\s*(?:\/\/\s*@ts-.*|\/\*\s*(?:eslint|global)[^]*?\*\/|\/\*\*(?:(?!\*\/)[^])*@jest-config-loader[^]*?\*\/)[ \t]*\r?\n)*/.exec(
      text,
    )?.[0].length;
  const start = (value.extra?.parenStart as number | undefined) ?? value.start;
  const close = text.slice(0, statement.end ?? 0).replace(/\s*;$/, '').length;
  return applyEdits(text, [
    last ? insert(afterLast, newline + line) : insert(top, line + newline + newline),
    insert(start, 'withBarrelBoost('),
    insert(close, ')'),
  ]);
}

/** Gives a JSON configuration, or its part under `key`, our runner. */
export function addRunner(text: string, key?: string): string {
  const object = objectIn(text, key);
  if (propertyOf(object, 'runner')) throw new Unsafe('has a runner of its own');
  if (propertyOf(object, 'projects')) throw new Unsafe('lists projects, each of which needs the line');
  return prepend(text, object, `"runner": "${PACKAGE}/runner"`);
}

/** Adds the plugin to a Babel configuration that is JSON, or a script that exports an object. */
export function addPlugin(text: string, file: string, key?: string): string {
  const isJson = !/\.[cm]?[jt]s$/.test(file);
  const object = isJson ? objectIn(text, key) : unwrap(findExport(parse(text, file), text).value);
  if (object.type !== 'ObjectExpression' || object.properties.some(({ type }) => type === 'SpreadElement')) {
    throw new Unsafe('does not export a plain object');
  }
  const name = stringLiteral('barrel-boost', isJson ? '"' : quoteOf(text));
  const plugins = propertyOf(object, 'plugins');
  if (!plugins) return prepend(text, object, `${isJson ? '"plugins"' : 'plugins'}: [${name}]`);
  if (plugins.type !== 'ArrayExpression') throw new Unsafe('does not write out its list of plugins');
  return prepend(text, plugins, name);
}

function objectIn(text: string, key?: string): t.ObjectExpression {
  const { parseExpression } = require('@babel/parser') as typeof import('@babel/parser');
  let node: t.Node | undefined;
  try {
    node = parseExpression(text);
  } catch {
    throw new Unsafe('does not parse');
  }
  if (key && node.type === 'ObjectExpression') node = propertyOf(node, key);
  if (node?.type !== 'ObjectExpression') throw new Unsafe('does not hold its configuration as an object');
  return node;
}

function propertyOf({ properties }: t.ObjectExpression, name: string): t.Node | undefined {
  const property = properties.find((node) => keyOf(node) === name);
  return property?.type === 'ObjectProperty' ? property.value : property;
}

/** Makes `item` the first of a list or an object, on a line of its own if the others are. */
function prepend(text: string, list: t.ObjectExpression | t.ArrayExpression, item: string): string {
  const start = (list.start ?? 0) + 1;
  const gap = /^\s*/.exec(text.slice(start))?.[0] ?? '';
  const isEmpty = (list.type === 'ObjectExpression' ? list.properties : list.elements).length === 0;
  if (isEmpty) return applyEdits(text, [insert(start, list.type === 'ObjectExpression' && !gap ? ` ${item} ` : item)]);
  return applyEdits(text, [insert(start + gap.length, `${item},${gap || ' '}`)]);
}
