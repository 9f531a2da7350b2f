import type * as t from '@babel/types';
import { isInstalled, isTypeScript } from '../files/paths';
import { addTo } from '../files/remember';
import { CommonJsReader } from './commonjs';
import { Directives } from './directives';
import { findEffects, type Effects } from './effects';
import { EsModuleReader } from './es-module';
import { emptyFacts, mayMock, type Facts } from './facts';
import { findEagerBindings, findRunningSites } from './load-time';
import { findRequires } from './members';
import { describeMock, findJestCalls } from './mock-calls';
import { emptyOutline, type Outline, type Step } from './outline';
import { parseAnyDialect } from './parse';
import { isChangedByFunction, OutlineReader, TermReader } from './read-outline';
import { childrenOf, References } from './references';
import { isConditional, RequestList, type Source } from './request-list';
import { dottedName, isCall, isMember, keyOf, stringOf, unwrap, type Site } from './syntax';
import { isTestCode, readTestCode } from './test-code';
import { isReadAtOnce, readUse, type HandedOn } from './uses';

/** More steps than this are kept with the outline, as the facts of every file are read at start-up. */
const MAX_STEPS = 200;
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

/** The outline of a file, which is empty where it does not parse. */
export function readOutline(text: string, path: string): Outline {
  try {
    const { source, effects, values } = analyse(parseAnyDialect(text, path), text, path);
    return new OutlineReader(source.references, text, effects).read(values);
  } catch {
    return emptyOutline();
  }
}

interface Analysis {
  source: Source;
  requests: RequestList;
  facts: Facts;
  effects: Effects;
  /** From each exported name to its value in the code. */
  values: Map<string, t.Node>;
  /** For CommonJS. */
  handedOn?: HandedOn;
}

function analyse(file: t.File, text: string, path: string): Analysis {
  const { program } = file;
  const references = new References(program);
  const source: Source = {
    file,
    references,
    eager: findEagerBindings(references),
    runs: findRunningSites(references),
    isTypeScript: isTypeScript(path),
    jsxFactories: ['React', ...[...text.matchAll(/@jsx(?:Frag)?\s+([\w$]+)/g)].map((match) => match[1] as string)],
  };
  const hasModuleSyntax = program.body.some(({ type }) => MODULE_SYNTAX.test(type));
  const facts = emptyFacts(hasModuleSyntax ? 'module' : 'commonjs');
  const requests = new RequestList();
  facts.requests = requests.all;

  if (hasModuleSyntax) {
    const reader = new EsModuleReader(source, requests, facts);
    reader.read();
    requests.addRequires(source);
    if (assignsExports(references)) Object.assign(facts, { format: 'commonjs', isOpen: true });
    return { source, requests, facts, values: reader.values, effects: findEffects(file, text, references, new Set()) };
  }
  requests.addRequires(source);
  const reader = new CommonJsReader(source, requests, facts);
  reader.read();
  if (facts.format === 'commonjs' && !MAY_SET_FLAG.test(text)) facts.isPlain = true;
  const { values, handedOn, boilerplate } = reader;
  return { source, requests, facts, values, handedOn, effects: findEffects(file, text, references, boilerplate) };
}

function factsOf(file: t.File, text: string, path: string): Facts {
  const { source, requests, facts, effects, values, handedOn } = analyse(file, text, path);
  const { references } = source;
  const mutates = [...effects.mutated].flatMap((binding) => requests.byBinding.get(binding) ?? []);
  facts.effect = effects.first;
  if (!effects.first) facts.steps = stepsOf(effects, references);
  if (mutates.length > 0) facts.mutates = mutates;
  if (references.usesThis) facts.usesThis = true;
  if (references.hasGetters) facts.hasGetters = true;
  if (references.hasDecorators) facts.hasDecorators = true;
  const stateful = [...values].flatMap(([name, value]) => (isStateful(value, references) ? [name] : []));
  if (stateful.length > 0) facts.stateful = stateful;
  for (const { value } of file.program.directives) {
    if (value.value === 'use client' || value.value === 'use server') facts.boundary = value.value;
  }
  if (!isInstalled(path)) facts.later = laterLoadsOf(references);
  if (handedOn) facts.uses = usesOf(references, handedOn);
  if (!isInstalled(path) && isTestCode(references, text)) facts.isTestCode = true;
  if (handedOn && facts.isTestCode) facts.testCode = readTestCode(file.program, references);
  readMocksAndDirectives(source, text, requests, facts);
  return facts;
}

function stepsOf({ doubts }: Effects, references: References): Facts['steps'] {
  if (doubts.length === 0) return undefined;
  const reader = new TermReader(references);
  const steps = new Map<string, Step>();
  for (const doubt of doubts.slice(0, MAX_STEPS)) {
    const step = reader.stepOf(doubt);
    const key = JSON.stringify({ ...step, line: 0 });
    if (!steps.has(key)) steps.set(key, step);
  }
  return reader.isIncomplete || doubts.length > MAX_STEPS ? 'outline' : [...steps.values()];
}

function laterLoadsOf({ globals, dynamicImports, importMetas }: References): Facts['later'] {
  const takes = (name: RegExp, { parent }: Site): boolean =>
    isMember(parent?.node) && name.test(keyOf(parent.node) ?? '');
  const requires = globals.get('require') ?? [];
  const required = requires.flatMap(({ node, parent, deferredIn }) => {
    if (!isCall(parent?.node) || parent.node.callee !== node) return [];
    const source = stringOf(parent.node.arguments[0]);
    return source === undefined || deferredIn ? [source] : [];
  });
  const loadsFolder = [...requires, ...importMetas].some((site) => takes(/^(glob|context|webpackContext)/, site));
  const all = [...required, ...dynamicImports.map(stringOf), ...(loadsFolder ? [undefined] : [])];
  return all.length > 0 ? [...new Set(all.map((source) => source ?? null))] : undefined;
}

/** `export const items = []`, or an object whose properties the module's functions assign. */
function isStateful(value: t.Node, references: References): boolean {
  if (references.bindingOf(value)?.references.some(isChangedByFunction)) return true;
  const initial = unwrap(references.initializerOf(value) ?? value);
  if (initial.type === 'NewExpression')
    return /^(Map|Set)$/.test(dottedName(initial.callee) ?? '') && !initial.arguments[0];
  return (
    (initial.type === 'ArrayExpression' || initial.type === 'ObjectExpression') && childrenOf(initial).length === 0
  );
}

/** A `require` in a function or under a condition has no fixed turn, and its errors may be meant to be caught. */
function usesOf(references: References, handedOn: HandedOn): Facts['uses'] {
  const bySource = new Map<string, Site[]>();
  for (const { source, site } of findRequires(references)) addTo(bySource, source, site);
  const uses = [...bySource].flatMap(([source, sites]): NonNullable<Facts['uses']> => {
    const all = sites.map((site) => readUse(site, references, handedOn));
    if (!all.every((use) => use !== undefined)) return [];
    if (sites.every((site) => !site.deferredIn && !isConditional(site))) return [[source, ...all]];
    if (!sites.every(isReadAtOnce)) return [];
    const names = [...new Set(all.flatMap((use) => [...use.names, ...(use.copied ?? [])]))];
    return [[source, { names, isInline: true, callsMethods: all.some((use) => use.callsMethods) || undefined }]];
  });
  return uses.length > 0 ? uses : undefined;
}

/** Babel lets a file mix `import` with `module.exports`. */
function assignsExports({ globals }: References): boolean {
  const isExports = (node: t.Node | undefined): boolean =>
    node?.type === 'MemberExpression' && node.property.type === 'Identifier' && node.property.name === 'exports';
  return globals.has('exports') || !!globals.get('module')?.some(({ parent }) => isExports(parent?.node));
}

function readMocksAndDirectives({ file, references }: Source, text: string, requests: RequestList, facts: Facts): void {
  const calls = mayMock(text) ? findJestCalls(file.program, references) : [];
  const mocks = new Map(calls.map((call) => [call.site.node as t.Node, describeMock(call, references)]));
  for (const [node, mock] of mocks) if (!mock) mocks.delete(node);

  const directives = new Directives(file.comments);
  if (directives.coversFile) facts.hasNoBoost = true;
  if (directives.mistyped) facts.mistyped = directives.mistyped;
  for (const node of directives.hasNext ? directives.covered([...requests.byNode.keys(), ...mocks.keys()]) : []) {
    const leftAsWritten = requests.all[requests.byNode.get(node) ?? -1] ?? mocks.get(node);
    if (leftAsWritten) leftAsWritten.hasNoBoost = true;
  }
  if (mocks.size > 0) facts.mocks = [...mocks.values()].filter((mock) => mock !== undefined);
}
