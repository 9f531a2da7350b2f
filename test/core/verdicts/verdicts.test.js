const path = require('node:path');
const { moduleAt } = require('../../../dist/core/graph/module');
const { verdictOf } = require('../../../dist/core/graph/verdict');
const { openProject } = require('./open-project');
const { importsOf } = require('../../support/compile');
const { Project } = require('../../support/project');

/** The verdict on `name`, in code that ships or in a test. */
function judge(files, { name = 'a.js', policy = 'babel', choices = {} } = {}) {
  const project = new Project(typeof files === 'string' ? { [name]: files } : files);
  const settings = {
    root: project.root,
    cacheDirectory: path.join(project.folder, 'facts'),
    policy,
    choices,
    compilation: {},
  };
  return verdictOf(moduleAt(openProject(settings), project.path(name)));
}

const STATE = {
  'state.js': 'export const seen = []; export const note = (item) => { seen.push(item); return item; };',
};
const OPAQUE_KIT = { 'node_modules/kit/index.js': "module.exports = eval('({})');" };

test.each([
  ['a table that is filled in a loop', 'export const byId = {}; for (const id of [1, 2]) byId[id] = { id };'],
  ['a class with static members', 'export class A { static kinds = new Map([[1, 2]]); static first = new A(); }'],
  [
    'a read of the environment',
    "export const hosts = (process.env.HOSTS ?? '').split(',').map((host) => host.trim());",
  ],
  [
    'a check that throws under a condition',
    "const need = (v) => { if (!v) throw new Error('no'); return v; }; export const a = need(process.env.A);",
  ],
  ['an element', 'export const icon = <svg {...{ width: 1 }}>{[1].map((n) => <g key={n} />)}</svg>;'],
  ['a call that is marked pure', 'export const a = /*#__PURE__*/ make(); a.displayName = "a";'],
  [
    'a function that is marked as having no side effects',
    '/*#__NO_SIDE_EFFECTS__*/ const make = () => build(); export const a = make();',
  ],
  [
    "React's and React Native's documented calls",
    "import React, { memo } from 'react'; import { StyleSheet } from 'react-native'; export const A = memo(React.forwardRef(() => null)); A.displayName = 'A'; export const s = StyleSheet.create({ a: { width: StyleSheet.hairlineWidth } }); export class B extends React.Component { static defaultProps = {}; }",
  ],
  [
    'a UMD wrapper',
    "(function (root, make) { typeof exports === 'object' ? make(exports) : typeof define === 'function' && define.amd ? define(make) : make((root.kit = {})); })(this, function (exports) { exports.a = [1].map(String); });",
  ],
  [
    'a private field that is compiled to a weak map',
    'const count = new WeakMap(); export class A { constructor() { count.set(this, 0); } } export const a = new A();',
  ],
  [
    "Babel's helper that replaces itself",
    'function _extends() { return (_extends = Object.assign ? Object.assign.bind() : function (a) { return a; }), _extends.apply(null, arguments); } export const a = _extends({}, { b: 1 });',
  ],
])('%s is pure', (_, code) => expect(judge(code)).toMatchObject({ kind: 'pure' }));

test("TypeScript's enums, namespaces and parameter properties are pure", () => {
  const code =
    'export enum Size { S, M = S + 1 } export namespace Size { export const all = Object.values(Size); } class A { constructor(private size: Size) {} } export const a = new A(Size.M);';
  expect(judge(code, { name: 'a.ts' })).toMatchObject({ kind: 'pure' });
});

test.each([
  ['a global that is called', 'export const a = track();', /calls track, which cannot be followed/],
  ['syntax that is not modelled', 'export const a = do { 1 };', /not modelled \(do expression\)/],
  ["a global's own bind", "export const off = Hotkeys.bind('?', () => {});", /calls Hotkeys.bind/],
  ['a shim for require', "export const a = typeof require === 'undefined' ? shim() : require;", /calls shim/],
  ['a dynamic import', "export const a = import('./b');", /not modelled/],
  ['a loop that does not end', 'export let a = 0; while (true) a = [a];', /more code than is followed/],
  ['deep recursion', 'const down = (n) => (n ? down(n - 1) : 0); export const a = down(500);', /more than 40 deep/],
  ['an element under a pragma', '/** @jsx h */ export const a = <b />;', /not modelled/],
  ['a require inside a function', "const get = () => require('./a'); export const a = get();", /requires "\.\/a"/],
  ['a method of what a marked call returns', 'export const a = (/*#__PURE__*/ make()).start();', /cannot be followed/],
])('%s is unknown', (_, code, cause) =>
  expect(judge(code)).toMatchObject({ kind: 'unknown', line: 1, cause: expect.stringMatching(cause) }),
);

test("a long statement does not use up a later line's budget", () => {
  const code =
    "import { note } from './state';\nexport let n = 0; for (let i = 0; i < 1e9; i++) n += i;\nexport const a = note(1);";
  expect(judge({ ...STATE, 'a.js': code })).toMatchObject({ kind: 'effect', line: 3 });
});

test.each([
  ['a = [...a, ...a];', 'pure'],
  ['a = a.concat(a);', 'pure'],
  ['a.push(...a);', 'pure'],
  ['b = [b.c, b.d, b.e, b.f, b.g, b.h, b.i, b.j, b.k][window.n];', 'unknown'],
])('forty lines of `%s` do not fill the memory', (line, kind) =>
  expect(judge(`export let a = [{}], b = window;\n${`${line}\n`.repeat(40)}`)).toMatchObject({ kind }),
);

describe("in a test, a listener on another module's store", () => {
  const verdictWith = (subscribe, listener = '() => {}') =>
    judge(
      {
        'node_modules/kit/index.js': `exports.createStore = () => {
          const listeners = /* @__PURE__ */ new Set();
          return { subscribe(listener) { ${subscribe}; return { stop() {} }; } };
        };`,
        'store.js': "import { createStore } from 'kit'; export const store = createStore();",
        'a.js': `import { store } from './store'; export const stop = store.subscribe(${listener});`,
      },
      { policy: 'vitest' },
    ).kind;

  test('is an effect where the set of listeners is marked pure', () =>
    expect(verdictWith('listeners.add(listener)')).toBe('effect'));

  test.each(['() => {}', '{ next() {} }'])('is an effect where %s goes to a call that cannot be followed', (listener) =>
    expect(verdictWith('const kept = keep(listener)', listener)).toBe('effect'),
  );

  test('is none where it is seen not to be kept', () => expect(verdictWith('listener()')).not.toBe('effect'));
});

test('a verdict has the chain of calls behind it', () => {
  const { chain } = judge({
    ...STATE,
    'make.js': "import { note } from './state';\nexport const make = () => note({});",
    'a.js': "import { make } from './make';\n\nexport const a = make();",
  });
  expect(chain.map(({ file, line, name }) => [path.basename(file), line, name])).toEqual([
    ['a.js', 3, 'make'],
    ['make.js', 2, 'note'],
    ['state.js', 1, undefined],
  ]);
});

test('a chain of 600 modules that each use the last is followed to its end', () => {
  const files = { 'm0.js': 'export const box = { make: () => 1 };' };
  for (let i = 1; i <= 600; i++)
    files[`m${i}.js`] =
      `import { box as last } from './m${i - 1}'; export const box = Object.freeze({ size: last.size });`;
  expect(judge(files, { name: 'm600.js' })).toMatchObject({ kind: 'pure' });
});

test('the decorator of a parameter runs with its class', () => {
  const code =
    "import { note } from './state'; const Body = () => (target) => { note(target); };\nexport class A { create(@Body() body: string) {} }";
  expect(judge({ ...STATE, 'a.ts': code }, { name: 'a.ts' })).toMatchObject({ kind: 'effect', line: 2 });
});

describe('the pureCalls option', () => {
  const files = {
    ...OPAQUE_KIT,
    'a.js': "import kit, { make } from 'kit'; export const a = [make().required(), kit.div`a`];",
  };

  test('is named by an unknown verdict', () =>
    expect(judge(files)).toMatchObject({ kind: 'unknown', call: { from: 'kit', name: 'make' } }));

  test.each([[true], [['make', 'default']], [['make', 'div']]])(
    'vouches with %j for calls, and for those on their results',
    (kit) => expect(judge(files, { choices: { pureCalls: { kit } } })).toMatchObject({ kind: 'pure' }),
  );

  test('vouches for no other name, and not for the arguments', () => {
    expect(judge(files, { choices: { pureCalls: { kit: ['make'] } } })).toMatchObject({ kind: 'unknown' });
    const noting = {
      ...OPAQUE_KIT,
      ...STATE,
      'a.js': "import { make } from 'kit'; import { note } from './state'; export const a = make(note(1));",
    };
    expect(judge(noting, { choices: { pureCalls: { kit: true } } })).toMatchObject({ kind: 'effect' });
  });

  test("names the project's files, through barrels, and globals", () => {
    const own = {
      'make.js': 'export const make = () => build();',
      'lib.js': "export * from './make';",
      'a.js': "import { make } from './lib'; export const a = [make(), translate('a')];",
    };
    expect(judge(own)).toMatchObject({ call: { from: './make.js', name: 'make' } });
    expect(judge(own, { choices: { pureCalls: { './make.js': ['make'], globalThis: ['translate'] } } })).toMatchObject({
      kind: 'pure',
    });
  });
});

describe('in a test, a package', () => {
  const withKit = (kit, use = 'make({})') =>
    judge(
      { 'node_modules/kit/index.js': kit, 'a.js': `import { make } from 'kit'; export const a = ${use};` },
      { policy: 'vitest' },
    );

  test.each([
    ['counts', 'let id = 0; exports.make = () => ++id;'],
    ['fills a cache', 'const cache = {}; exports.make = () => { if (!cache.a) cache.a = [1]; return cache.a; };'],
  ])('that %s has no effect', (_, kit) => expect(withKit(kit).kind).toBe('unknown'));

  test("that keeps the caller's object under a condition has one", () =>
    expect(withKit('const all = {}; exports.make = (one) => { if (!all.a) all.a = one; };').kind).toBe('effect'));

  test.each([
    ['a new object', 'return { ...this, isOptional: !!process.hrtime() };', 'unknown'],
    ['its receiver', 'process.hrtime(); return this;', 'effect'],
  ])("whose method returns %s, on another module's object, is judged by that", (_, body, kind) => {
    const files = {
      'node_modules/kit/index.js': `exports.make = () => ({ next() { ${body} } });`,
      'base.js': "import { make } from 'kit'; export const base = make();",
      'a.js': "import { base } from './base'; export const a = base.next();",
    };
    expect(judge(files, { policy: 'vitest' }).kind).toBe(kind);
  });
});

describe('code that ships', () => {
  const BARREL = { 'lib/index.js': "export * from './a'; export * from './b';", 'lib/a.js': 'export const a = 1;' };
  const IMPORT = "import { a } from './lib';";
  const usingKit = (kit) =>
    new Project({ ...BARREL, 'lib/b.js': "import { f } from 'kit'; export const b = () => f();", ...kit });
  const DEEP = {
    'node_modules/kit/package.json': '{ "name": "kit" }',
    'node_modules/kit/index.js': "exports.f = require('./f').f;",
    'node_modules/kit/f.js': "require('other'); exports.f = () => {};",
  };

  test('loads a package that a skipped module imports, if anything behind it is not proved pure', () => {
    const kit = { ...DEEP, 'node_modules/kit/f.js': "const o = require('other'); exports.f = () => o;" };
    expect(importsOf(usingKit({ ...kit, 'node_modules/other/index.js': 'exports.id = register();' }), IMPORT)).toEqual([
      './lib/a',
      'kit',
    ]);
    expect(importsOf(usingKit({ ...kit, 'node_modules/other/index.js': 'exports.id = Symbol();' }), IMPORT)).toEqual([
      './lib/a',
    ]);
  });

  test.each([[{ pureBarrels: { kit: true } }], [{ pureCalls: { kit: true } }]])('leaves it out under %j', (options) =>
    expect(importsOf(usingKit({ ...DEEP, 'node_modules/other/index.js': '' }), IMPORT, { options })).toEqual([
      './lib/a',
    ]),
  );

  test('judges each build of a package whose build depends on the version of Node', () => {
    const withBuild = (text) =>
      usingKit({
        'node_modules/kit/package.json':
          '{ "name": "kit", "exports": { "module-sync": "./new.mjs", "default": "./old.js" } }',
        'node_modules/kit/old.js': 'exports.f = () => {};',
        'node_modules/kit/new.mjs': text,
      });
    expect(importsOf(withBuild('export const f = register();'), IMPORT)).not.toEqual(['./lib/a']);
    expect(importsOf(withBuild('export const f = () => {};'), IMPORT)).toEqual(['./lib/a']);
  });

  test('loads a file in a language that cannot be read', () => {
    const project = new Project({
      ...BARREL,
      'lib/b.js': "import B from './B.vue'; import logo from './logo.png'; export const b = () => [B, logo];",
      'lib/B.vue': '',
      'lib/logo.png': '',
    });
    expect(importsOf(project, IMPORT)).toEqual(['./lib/a', './lib/B.vue']);
  });

  test('keeps the imports of a package whose package.json does not parse', () => {
    const project = new Project({
      ...BARREL,
      'lib/b.js': 'export const b = 1;',
      'lib/package.json': '{ "sideEffects": ["./b.js"], }',
    });
    expect(importsOf(project, "import { a } from './lib/index.js';")).toEqual(['./lib/index.js']);
  });

  test('keeps the receiver of a tag on a namespace', () => {
    const project = new Project({ ...BARREL, 'lib/b.js': 'export function b() { return this.a; }' });
    expect(importsOf(project, "import * as lib from './lib'; lib.b`x`;")).toEqual(['./lib']);
  });
});
