import type * as t from '@babel/types';
import { isTypeScript } from '../files/paths';
import { CommonJsReader } from './commonjs';
import { Directives } from './directives';
import { findEffects } from './effects';
import { EsModuleReader } from './es-module';
import { emptyFacts, mayMock, type Facts } from './facts';
import { findEagerBindings } from './load-time';
import { describeMock, findJestCalls } from './mock-calls';
import { parseAnyDialect } from './parse';
import { References } from './references';
import { RequestList, type Source } from './request-list';

const MODULE_SYNTAX = /^(Import|Export\w+)Declaration$|^TS(ExportAssignment|ImportEqualsDeclaration)$/;
/** A script may get `__esModule` from its own code, from a module that it hands on, or from a helper. */
const MAY_SET_FLAG = /__esModule|exports\s*=[^;\n]*\brequire\b|\(\s*(?:module\.)?exports\s*[,)]/;

/** Reads the facts of JavaScript, TypeScript or Flow. It runs none of it, and never throws. */
export function readFacts(text: string, path: string): Facts {
  try {
    return factsOf(parseAnyDialect(text, path), text, path);
  } catch (error) {
    return { ...emptyFacts('broken'), problem: `does not parse: ${(error as Error).message}` };
  }
}

function factsOf(file: t.File, text: string, path: string): Facts {
  const { program } = file;
  const references = new References(program);
  const source: Source = {
    file,
    references,
    eager: findEagerBindings(references),
    isTypeScript: isTypeScript(path),
    jsxFactories: ['React', ...[...text.matchAll(/@jsx(?:Frag)?\s+([\w$]+)/g)].map((match) => match[1] as string)],
  };
  const hasModuleSyntax = program.body.some(({ type }) => MODULE_SYNTAX.test(type));
  const facts = emptyFacts(hasModuleSyntax ? 'module' : 'commonjs');
  const requests = new RequestList();
  let boilerplate = new Set<t.Node>();

  if (hasModuleSyntax) new EsModuleReader(source, requests, facts).read();
  requests.addRequires(source);
  if (!hasModuleSyntax) {
    const reader = new CommonJsReader(source, requests, facts);
    reader.read();
    ({ boilerplate } = reader);
    if (facts.format === 'commonjs' && !MAY_SET_FLAG.test(text)) facts.isPlain = true;
  } else if (assignsExports(references)) {
    Object.assign(facts, { format: 'commonjs', isOpen: true });
  }
  facts.requests = requests.all;

  const effects = findEffects(file, text, references, boilerplate);
  const mutates = [...effects.mutated].flatMap((binding) => requests.byBinding.get(binding) ?? []);
  facts.effect = effects.first;
  if (mutates.length > 0) facts.mutates = mutates;
  if (references.usesThis) facts.usesThis = true;
  for (const { value } of program.directives) {
    if (value.value === 'use client' || value.value === 'use server') facts.boundary = value.value;
  }
  readMocksAndPins(source, text, requests, facts);
  return facts;
}

/** Babel lets a file mix `import` with `module.exports`. */
function assignsExports({ globals }: References): boolean {
  const isExports = (node: t.Node | undefined): boolean =>
    node?.type === 'MemberExpression' && node.property.type === 'Identifier' && node.property.name === 'exports';
  return globals.has('exports') || !!globals.get('module')?.some(({ parent }) => isExports(parent?.node));
}

function readMocksAndPins({ file, references }: Source, text: string, requests: RequestList, facts: Facts): void {
  const calls = mayMock(text) ? findJestCalls(file.program, references) : [];
  const mocks = new Map(calls.map((call) => [call.site.node as t.Node, describeMock(call, references)]));
  for (const [node, mock] of mocks) if (!mock) mocks.delete(node);

  const directives = new Directives(file.comments);
  if (directives.pinsFile) facts.isPinned = true;
  for (const node of directives.hasNext ? directives.pinned([...requests.byNode.keys(), ...mocks.keys()]) : []) {
    const pinned = requests.all[requests.byNode.get(node) ?? -1] ?? mocks.get(node);
    if (pinned) pinned.isPinned = true;
  }
  if (mocks.size > 0) facts.mocks = [...mocks.values()].filter((mock) => mock !== undefined);
}
