import type * as t from '@babel/types';
import { parseSource } from '../../core/facts/parse';
import { dottedName, isInlineFunction, keyOf, unwrap } from '../../core/facts/syntax';
import { isTypeScript } from '../../core/files/paths';
import { lineEndOf, stringLiteral } from '../project/source-text';
import { applyEdits, insert, startOf, type Edit } from '../project/text-edits';

export const PACKAGE = 'babel-plugin-barrel-boost';

/**
 * The comments at the top that are about the whole file, and must stay first: `// @ts-check`, ESLint's, and Jest's
 * `@jest-config-loader`. Any other, such as a `@type`, belongs to the statement below it, and our import goes above.
 */
const FILE_COMMENTS =
  /^(?:\s*(?:\/\/\s*@ts-.*|\/\*\s*(?:eslint|global)[^]*?\*\/|\/\*\*(?:(?!\*\/)[^])*@jest-config-loader[^]*?\*\/)[ \t]*\r?\n)*/;

/** Each edit gives the new text, or throws this with the end of a sentence about the file. */
export class Unsafe extends Error {}

const quoteOf = (text: string): string =>
  (text.match(/"/g)?.length ?? 0) > (text.match(/'/g)?.length ?? 0) ? '"' : "'";

function parse(text: string, file: string): t.Program {
  try {
    return parseSource(text, file).program;
  } catch {
    throw new Unsafe('does not parse');
  }
}

/** The text with each comment blanked, so that offsets stay. A line of ours that is commented out sets nothing up. */
export function withoutComments(text: string, file: string): string {
  const isJson = !/\.[cm]?[jt]s$/.test(file);
  let comments: t.Comment[];
  try {
    comments = (isJson ? parseJson(text) : parseSource(text, file)).comments ?? [];
  } catch {
    return text;
  }
  const blank = ({ start = 0, end = 0 }: t.Comment): Edit => ({ start, end, text: ' '.repeat(end - start) });
  return applyEdits(text, comments.map(blank));
}

/**
 * The name that a file gives to what it imports from one of our entries. Undefined where it has no such import, or
 * calls it on the spot: `require('babel-plugin-barrel-boost/jest').withBarrelBoost(config)`.
 */
function localNameOf(code: string, entry: string): string | undefined {
  const source = `\\s*['"]${PACKAGE}/${entry}['"]`;
  const binding = new RegExp(`([\\w$]+)[\\s,}]*(?:from|=\\s*require\\()${source}(?!\\s*\\)\\s*(?:\\(|\\.\\w+\\())`);
  return binding.exec(code)?.[1];
}

/** Whether a file names one of our entries, and does more than import it. */
export function usesEntry(text: string, file: string, entry: string): boolean {
  const code = withoutComments(text, file);
  if (!code.includes(`barrel-boost/${entry}`)) return false;
  const name = localNameOf(code, entry);
  return !name || code.split(/[^\w$]+/).filter((word) => word === name).length > 1;
}

/** The one statement that says what a configuration is, and the value that it exports. */
function findExport(program: t.Program, code: string): { statement: t.Statement; value: t.Node } {
  const found = program.body.flatMap((statement) => {
    if (statement.type === 'ExportDefaultDeclaration') return { statement, value: statement.declaration };
    const node = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    const isExport = node?.type === 'AssignmentExpression' && dottedName(node.left) === 'module.exports';
    return isExport ? { statement, value: node.right } : [];
  });
  const [only] = found;
  const mentions = code.match(/\bmodule\.exports\b|(?<![.\w])exports\s*[.[]|\bexport\s+default\b/g)?.length;
  if (!only || mentions !== 1) throw new Unsafe('does not export its configuration in one place');
  return only;
}

/** `module.exports = config` becomes `module.exports = withBarrelBoost(config)`. */
export function wrapExport(text: string, file: string, entry: 'jest' | 'metro'): string {
  const program = parse(text, file);
  const code = withoutComments(text, file);
  const { statement, value } = findExport(program, code);
  if (value.type.endsWith('Declaration')) throw new Unsafe('exports a declaration, which cannot be wrapped');
  const isImported = localNameOf(code, entry) === 'withBarrelBoost';
  if (!isImported && /\bwithBarrelBoost\b/.test(code)) throw new Unsafe('has a withBarrelBoost of its own');
  // The wrapper makes a copy, which later changes would miss.
  const later = code.slice(statement.end ?? 0);
  if (value.type === 'Identifier' && later.includes(value.name))
    throw new Unsafe('changes its configuration after exporting it');

  // Parentheses around the value, as in `module.exports = ({})`, go inside the call.
  const start = (value.extra?.parenStart as number | undefined) ?? startOf(value);
  const close = text.slice(0, statement.end ?? 0).replace(/\s*;$/, '').length;
  // A constant in a TypeScript file without `import` or `export` is global. Two projects' would clash in one Jest.
  if (!isImported && isTypeScript(file) && statement.type !== 'ExportDefaultDeclaration') {
    const source = stringLiteral(`${PACKAGE}/${entry}`, quoteOf(text));
    return applyEdits(text, [insert(start, `require(${source}).withBarrelBoost(`), insert(close, ')')]);
  }
  return applyEdits(text, [
    ...(isImported ? [] : [addImport(text, program, statement, '{ withBarrelBoost }', entry)]),
    insert(start, 'withBarrelBoost('),
    insert(close, ')'),
  ]);
}

/** Imports one of our entries after the last import before `statement`, in that statement's kind of module. */
function addImport(text: string, program: t.Program, statement: t.Statement, binding: string, entry: string): Edit {
  const source = stringLiteral(`${PACKAGE}/${entry}`, quoteOf(text));
  const isModule = statement.type === 'ExportDefaultDeclaration';
  const end = /;[ \t]*$/m.test(text) ? ';' : '';
  const line = isModule ? `import ${binding} from ${source}${end}` : `const ${binding} = require(${source})${end}`;
  const isImport = (node: t.Node): boolean =>
    isModule
      ? node.type === 'ImportDeclaration'
      : node.type === 'VariableDeclaration' && /=\s*require\(/.test(text.slice(node.start ?? 0, node.end ?? 0));
  const last =
    [...program.directives, ...program.body.slice(0, program.body.indexOf(statement)).filter(isImport)].at(-1) ??
    program.interpreter;
  const newline = lineEndOf(text);
  if (!last) return insert(FILE_COMMENTS.exec(text)?.[0].length ?? 0, line + newline + newline);
  const commentBeside = /^[ \t]*\/\/.*/.exec(text.slice(last.end ?? 0))?.[0] ?? '';
  return insert((last.end ?? 0) + commentBeside.length, newline + line);
}

/** `export default defineConfig({ plugins: [react()] })` gains `barrelBoost()` among its plugins. */
export function addVitePlugin(text: string, file: string): string {
  const program = parse(text, file);
  const code = withoutComments(text, file);
  const { statement, value } = findExport(program, code);
  const imported = localNameOf(code, 'vite');
  if (!imported && /\bbarrelBoost\b/.test(code)) throw new Unsafe('has a barrelBoost of its own');
  const object = viteConfigIn(value, program);
  const edited = addToPlugins(text, object, 'plugins', `${imported ?? 'barrelBoost'}()`);
  if (imported) return edited;
  // The import comes before the object, unless a `require` stands between the object and the export.
  const edit = addImport(text, program, statement, 'barrelBoost', 'vite');
  if (edit.start > (object.start ?? 0)) throw new Unsafe('imports something after writing its configuration');
  return applyEdits(edited, [edit]);
}

/** The object in `defineConfig({})`, `defineConfig(() => ({}))` or `mergeConfig(base, {})`, also through a constant. */
function viteConfigIn(value: t.Node | undefined, program: t.Program, depth = 0): t.ObjectExpression {
  const node = value && depth < 10 ? unwrap(value) : undefined;
  const inner = (next: t.Node | null | undefined): t.ObjectExpression =>
    viteConfigIn(next ?? undefined, program, depth + 1);
  if (node?.type === 'ObjectExpression') return node;
  if (isInlineFunction(node)) return inner(lastReturnOf(node));
  if (node?.type === 'CallExpression' && /^(define(Config|Project)|mergeConfig)$/.test(dottedName(node.callee) ?? ''))
    return inner(node.arguments[Math.min(1, node.arguments.length - 1)]);
  if (node?.type !== 'Identifier') throw new Unsafe('does not write out its configuration as an object');
  const constants = program.body.flatMap((other) =>
    other.type === 'VariableDeclaration' && other.kind === 'const' ? other.declarations : [],
  );
  return inner(constants.find(({ id }) => id.type === 'Identifier' && id.name === node.name)?.init);
}

function lastReturnOf({ body }: t.FunctionExpression | t.ArrowFunctionExpression): t.Node | null | undefined {
  if (body.type !== 'BlockStatement') return body;
  const last = body.body.at(-1);
  return last?.type === 'ReturnStatement' ? last.argument : undefined;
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
  const object = isJson
    ? objectIn(text, key)
    : unwrap(findExport(parse(text, file), withoutComments(text, file)).value);
  if (object.type !== 'ObjectExpression') throw new Unsafe('does not export a plain object');
  const name = stringLiteral('barrel-boost', isJson ? '"' : quoteOf(text));
  return addToPlugins(text, object, isJson ? '"plugins"' : 'plugins', name);
}

function addToPlugins(text: string, object: t.ObjectExpression, key: string, plugin: string): string {
  // In `{ plugins: [], ...base }` and in `{ ...base }`, the list that counts may be the base's.
  const deciding = object.properties.findLast((node) => node.type === 'SpreadElement' || keyOf(node) === 'plugins');
  if (deciding?.type === 'SpreadElement') throw new Unsafe('does not export a plain object');
  const plugins = propertyOf(object, 'plugins');
  if (!plugins) return prepend(text, object, `${key}: [${plugin}]`);
  if (plugins.type !== 'ArrayExpression') throw new Unsafe('does not write out its list of plugins');
  return prepend(text, plugins, plugin);
}

function parseJson(text: string): t.Expression & { comments?: t.Comment[] | null } {
  const { parseExpression } = require('@babel/parser') as typeof import('@babel/parser');
  return parseExpression(text);
}

function objectIn(text: string, key?: string): t.ObjectExpression {
  let node: t.Node | undefined;
  try {
    node = parseJson(text);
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
