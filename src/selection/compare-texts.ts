import type * as t from '@babel/types';
import { parseAnyDialect } from '../core/facts/parse';
import { dottedName } from '../core/facts/syntax';
import { isCode } from '../core/files/paths';

/**
 * How far an edit to one file goes.
 *
 * - `re-exports`: it only changes what the file passes on.
 * - `functions`: it may also change imports, types, and what is inside functions. So it shows only once one is called.
 * - `top level`: any other edit.
 */
export type Extent = 're-exports' | 'functions' | 'top level';

const NOT_CODE = new Set(['start', 'end', 'loc', 'range', 'extra']);
const RUNS_NOTHING = /^(FunctionDeclaration|(TS)?(Interface|TypeAlias)(Declaration)?|TSDeclareFunction)$/;

export function compareTexts(before: string, after: string, file: string): Extent {
  try {
    if (!isCode(file)) return 'top level';
    const [old, now] = [before, after].map((text) => read(text, file)) as [TextParts, TextParts];
    if (old.code === now.code && old.passedOn !== now.passedOn) return 're-exports';
    return old.topLevel === now.topLevel ? 'functions' : 'top level';
  } catch {
    return 'top level'; // One of them does not parse.
  }
}

/** Whether a file's top level may hand one of the file's functions to other code: `register(handler)`, `on(() => {})`. */
export function mayHandOnFunction(text: string, file: string): boolean {
  const { topLevel, declarations } = read(text, file);
  const names = new Set(topLevel.match(/"name":"[^"]+"/g));
  const declared = declarations.matchAll(/"id":\{"type":"Identifier",("name":"[^"]+")/g);
  return topLevel.includes('"params":') || [...declared].some(([, name = '']) => names.has(name));
}

/** Parts of a file as JSON, without comments and positions. */
interface TextParts {
  passedOn: string;
  /** All but imports and re-exports. */
  code: string;
  /** The same, without the bodies of functions, and without the statements that only declare a function or a type. */
  topLevel: string;
  /** The statements that `topLevel` lacks. */
  declarations: string;
}

function read(text: string, file: string): TextParts {
  const { body, directives } = parseAnyDialect(text, file).program;
  /** From an imported name to what it stands for, so that `import { a as x }` and `import { b as x }` differ at each `x`. */
  const imported = new Map<string, string>();
  for (const node of body) {
    if (node.type !== 'ImportDeclaration') continue;
    for (const one of node.specifiers) {
      const name = one.type === 'ImportSpecifier' ? dottedName(one.imported) : one.type;
      imported.set(one.local.name, `${one.local.name} is ${name} of ${node.source.value}`);
    }
  }
  const toJson = (nodes: t.Node[], hasBodies: boolean): string =>
    JSON.stringify(nodes, function (this: object, key, value: unknown) {
      if (NOT_CODE.has(key) || (!hasBodies && key === 'body' && 'params' in this)) return undefined;
      return (key === 'name' && imported.get(value as string)) || value;
    });
  const passesOn = (node: t.Statement): boolean =>
    node.type === 'ExportAllDeclaration' ||
    (node.type === 'ExportNamedDeclaration' &&
      !node.declaration &&
      (!!node.source || node.specifiers.every((one) => 'local' in one && imported.has(one.local.name))));
  const code = body.filter((node) => node.type !== 'ImportDeclaration' && !passesOn(node));
  return {
    passedOn: toJson(body.filter(passesOn), true),
    code: toJson([...directives, ...code], true),
    topLevel: toJson([...directives, ...code.filter((node) => !runsNothing(node))], false),
    declarations: toJson(code.filter(runsNothing), false),
  };
}

function runsNothing(node: t.Node): boolean {
  if ('declaration' in node && node.declaration) return runsNothing(node.declaration);
  if (node.type !== 'VariableDeclaration') return RUNS_NOTHING.test(node.type);
  return node.declarations.every(({ id, init }) => id.type === 'Identifier' && !!init && 'params' in init);
}
