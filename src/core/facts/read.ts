import type * as t from '@babel/types';
import { cached } from '../cache/process';
import { isInstalled, isTypeScript } from '../files/paths';
import { addTo } from '../files/remember';
import { CommonJsReader } from './commonjs';
import { Directives } from './directives';
import { findEffects } from './effects';
import { EsModuleReader } from './es-module';
import { emptyFacts, mayMock, UNREADABLE, type Facts } from './facts';
import { findEagerBindings, findRunningSites } from './load-time';
import { findRequires } from './module-object';
import { describeMock, findJestCalls } from './mock-calls';
import type { Outline } from './outline';
import { isInert } from './outlining/inert';
import { isChangedByFunction, outline, type Outlined } from './outlining/outliner';
import { parseAnyDialect } from './parse';
import { childrenOf, References } from './references';
import { isConditional, RequestList, type Source } from './request-list';
import { dottedName, isCall, isMember, keyOf, stringOf, unwrap, type Site } from './syntax';
import { isTestCode, readTestCode } from './test-code';
import { isReadAtOnce, readUse, type HandedOn } from './compiled-use';

/** A top level whose JSON is longer than this is kept with the whole outline, as facts are read at start-up. */
const LONGEST_TOP_LEVEL = 4_000;
const MODULE_SYNTAX = /^(Import|Export\w+)Declaration$|^TS(ExportAssignment|ImportEqualsDeclaration)$/;
/** A script may get `__esModule` from its own code, from a module that it hands on, or from a helper. */
const MAY_SET_FLAG = /__esModule|exports\s*=[^;\n]*\brequire\b|\(\s*(?:module\.)?exports\s*[,)]/;

/** Code that the host has compiled is never followed, so it gets no outline. */
export type TextKind = 'source' | 'compiled';

/**
 * A file whose top level is too long for its facts is mostly asked for its outline soon after. So the last such files keep
 * their syntax trees, up to this many characters in all. A tree takes up to a hundred times the memory of its text.
 */
const RECENT_CHARACTERS = 160_000;

const recentFiles = (): Map<string, Outlined> => cached('recent files', '', () => new Map<string, Outlined>());

function keepRecent(path: string, outlined: Outlined): void {
  if (outlined.text.length > RECENT_CHARACTERS) return;
  const recent = recentFiles();
  recent.delete(path);
  let room = RECENT_CHARACTERS;
  for (const [other, { text }] of [...recent.set(path, outlined)].reverse()) {
    room -= text.length;
    if (room < 0) recent.delete(other);
  }
}

/** Reads the facts of JavaScript, TypeScript or Flow. It runs none of it, and never throws. */
export function readFacts(text: string, path: string, kind: TextKind = 'source'): Facts {
  try {
    return factsOf(parseAnyDialect(text, path), text, path, kind);
  } catch (error) {
    const { name, message } = error as Error;
    const problem =
      name === 'SyntaxError'
        ? `does not parse: ${message}`
        : `${UNREADABLE}, through a fault in barrel-boost: ${message}`;
    return { ...emptyFacts('broken'), problem };
  }
}

/** The outline of a whole file. It throws where that cannot be made, so that no empty one is ever kept. */
export function readOutline(text: string, path: string): Outline {
  const recent = recentFiles().get(path);
  recentFiles().delete(path);
  return outline(recent?.text === text ? recent : analyse(parseAnyDialect(text, path), text, path).outlined, 'whole');
}

interface Analysis {
  source: Source;
  requests: RequestList;
  facts: Facts;
  outlined: Outlined;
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
    const { values } = reader;
    return {
      source,
      requests,
      facts,
      values,
      outlined: { program, text, references, boilerplate: new Set(), exported: values },
    };
  }
  requests.addRequires(source);
  const reader = new CommonJsReader(source, requests, facts);
  reader.read();
  if (facts.format === 'commonjs' && !MAY_SET_FLAG.test(text)) facts.isPlain = true;
  const { values, handedOn, boilerplate } = reader;
  return { source, requests, facts, values, handedOn, outlined: { program, text, references, boilerplate } };
}

function factsOf(file: t.File, text: string, path: string, kind: TextKind): Facts {
  const { source, requests, facts, outlined, values, handedOn } = analyse(file, text, path);
  const { references } = source;
  const effects = findEffects(file, text, references, outlined.boilerplate);
  const mutates = [...effects.mutated].flatMap((binding) => requests.byBinding.get(binding) ?? []);
  facts.effect = effects.first;
  if (effects.first) facts.runsCode = true;
  else if (kind === 'source') Object.assign(facts, describeTopLevel(outlined, facts, path));
  if (kind === 'source' && facts.runsCode && !facts.effect && !facts.topLevel) keepRecent(path, outlined);
  if (mutates.length > 0) facts.mutates = mutates;
  if (references.usesThis) facts.usesThis = true;
  if (references.hasDecorators) facts.hasDecorators = true;
  if (source.isTypeScript && /\bconst\s+enum\b/.test(text)) facts.hasConstEnum = true;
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

function describeTopLevel(outlined: Outlined, { locals }: Facts, path: string): Pick<Facts, 'runsCode' | 'topLevel'> {
  const topLevel = outline(outlined, 'top-level');
  const runsCode = !isInert(topLevel);
  // Other modules read the constants of the project's own files as they load: `const gap = spacing.small * 2`.
  const isWorthKeeping = runsCode || (locals.length > 0 && !isInstalled(path));
  const isKept = isWorthKeeping && JSON.stringify(topLevel).length <= LONGEST_TOP_LEVEL;
  return { runsCode: runsCode || undefined, topLevel: isKept ? topLevel : undefined };
}

/** See `Facts.later`. `import.meta.glob(…)` and `require.context(…)` load a folder, and count as a computed path. */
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

/**
 * See `Facts.uses`. A path that is left out loads at once. That is so where code that we cannot follow gets the object,
 * and where a `require` in a function or under a condition keeps it, since the error of that load may be expected there:
 *
 *     try { optional = require('./optional'); } catch {}
 */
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
