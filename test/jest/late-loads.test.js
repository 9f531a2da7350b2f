// Programs that plain Jest runs, and that depend on when and how a module is started. No second run helps them here.
const { Project, expectSuccess } = require('../support/project');

const ENTRIES = [
  ['wrapper', 29],
  ['wrapper', 30],
  ['transformer', 30],
  ['plugin', 29],
];

const compiled = (body) => `Object.defineProperty(exports, '__esModule', { value: true });\n${body}`;

/** From a folder to its files. One Jest runs them all, as starting it takes longer than any of them. */
const PROGRAMS = {
  // Running modal.js when the counter loads would find make.js half loaded.
  counter: {
    'node_modules/styles/package.json': '{ "name": "styles", "sideEffects": false }',
    'node_modules/styles/index.js': compiled(`var _make = require('./make');
      Object.defineProperty(exports, 'makeStyles', { enumerable: true, get: function () { return _make.makeStyles; } });`),
    'node_modules/styles/make.js': compiled(`exports.makeStyles = makeStyles;
      var _counter = require('./counter');
      var _creator = require('./creator');
      function makeStyles(rules) { return { index: (0, _counter.increment)(), rules: (0, _creator.create)(rules) }; }`),
    'node_modules/styles/counter.js': compiled(`exports.increment = increment;
      let count = 0;
      function increment() { count += 1; return count; }`),
    'node_modules/styles/creator.js': compiled('exports.create = (rules) => ({ ...rules });'),
    'ui/index.js': "export * from './modal';\nexport * from './money';",
    'ui/modal.js': "import { makeStyles } from 'styles';\nexport const modal = makeStyles({ display: 'flex' });",
    'ui/money.js': "import { makeStyles } from 'styles';\nexport const money = makeStyles({ color: 'gold' });",
    'a.test.js': "import { money } from './ui';\ntest('styles', () => expect(money.rules.color).toBe('gold'));",
  },
  receiver: {
    'node_modules/markup/package.json': '{ "name": "markup", "sideEffects": false }',
    'node_modules/markup/index.js': compiled(`var _html = require('./html');
      var _escape = require('./escape');
      Object.defineProperty(exports, 'html', { enumerable: true, get: function () { return _html.html; } });
      Object.defineProperty(exports, 'escape', { enumerable: true, get: function () { return _escape.escape; } });`),
    'node_modules/markup/html.js': compiled('exports.html = function (value) { return this.escape(value); };'),
    'node_modules/markup/escape.js': compiled("exports.escape = (text) => text.replace('<', '&lt;');"),
    'a.test.js': "import * as markup from 'markup';\ntest('this', () => expect(markup.html('a<b')).toBe('a&lt;b'));",
  },
  'served-by-jest': {
    'node_modules/@jest/globals/index.js': "throw new Error('Do not import `@jest/globals` outside of Jest');",
    'node_modules/fakes/index.js': "exports.make = require('./make').make;",
    'node_modules/fakes/make.js': "const globals = require('@jest/globals');\nexports.make = () => globals.jest.fn();",
    'lib/index.js': "export * from './helper';",
    'lib/helper.js': "import { jest } from '@jest/globals';\nexport const help = () => jest.fn();",
    'a.test.js': `import { make } from 'fakes';
      import { help } from './lib';
      test('@jest/globals', () => expect([make(), help()].every(jest.isMockFunction)).toBe(true));`,
  },
  'mocking-helper': {
    'kit/index.js': "export * from './before';\nexport * from './helper';\nexport * from './api';",
    'kit/before.js': "export const before = 'real';",
    'kit/helper.js': `jest.mock('./api', () => ({ api: 'mock' }));
      jest.mock('./before', () => ({ before: 'mock' }));
      export const helper = 1;`,
    'kit/api.js': "export const api = 'real';",
    'a.test.js': `import { api, before } from './kit';
      test('mocks from its turn on', () => expect([before, api]).toEqual(['real', 'mock']));`,
  },
  'own-imports': {
    'lib/index.js': "export * from './mode';",
    'lib/mode.js': "import './set-mode';\nexport const mode = process.env.MODE_OF_TEST;",
    'lib/set-mode.js': "process.env.MODE_OF_TEST = 'set';",
    'a.test.js': "import { mode } from './lib';\ntest('sees what they did', () => expect(mode).toBe('set'));",
  },
  reset: {
    'lib/index.js': "export * from './fakes';",
    'lib/fakes.js': 'export const api = { load: jest.fn(() => 42) };',
    'a.test.js': `import { api } from './lib';
      test('is reset as it would have been', () => { jest.resetAllMocks(); expect(api.load()).toBe(undefined); });`,
  },
  globals: {
    'set-up.js': `globalThis.getFlag = jest.fn();
      globalThis.send = () => 'first';
      let href = 'home';
      globalThis.place = { get href() { return href; }, set href(value) { href = value; } };`,
    // Only a computed name hides the change from a reading of the test file.
    'replace.js': 'export const replace = (name, value) => { globalThis[name] = value; };',
    'lib/index.js': ['flag', 'client', 'start', 'spare'].map((name) => `export * from './${name}';`).join('\n'),
    'lib/flag.js': "export const isOn = globalThis.getFlag('beta');",
    'lib/client.js': 'const create = ({ post = globalThis.send } = {}) => post;\nexport const post = create();',
    'lib/start.js': 'export const start = place.href;',
    'lib/spare.js': "export const spare = [globalThis.send, /*#__PURE__*/ loaded('spare')];",
    'a.test.js': `import './set-up';
      import { isOn, post, start } from './lib';
      import { replace } from './replace';
      test('are seen as they were', () => {
        getFlag.mockReturnValue(true);
        replace('send', () => 'second');
        [place][0].href = 'away';
        expect([isOn, post(), start]).toEqual([undefined, 'first', 'home']);
      });`,
  },
  stubs: {
    'lib/index.js': "export * from './math';\nexport * from './heavy';",
    'lib/math.js': 'export const add = () => 1;\nexport const sub = () => 2;',
    'lib/heavy.js': "export const heavy = /*#__PURE__*/ loaded('heavy');",
    'stub.js': `export function stub(object, key, value) {
      const descriptor = Object.getOwnPropertyDescriptor(object, key);
      if (typeof descriptor.value !== 'function') throw new Error('no function');
      Object.defineProperty(object, key, { ...descriptor, value: () => value });
    }`,
    'spread.test.js': `import * as lib from './lib';
      import { stub } from './stub';
      jest.mock('./lib', () => ({ __esModule: true, ...jest.requireActual('./lib') }));
      test.each(['add', 'sub'])('by a computed name', (name) => {
        expect(Object.keys(lib)).toContain('heavy');
        stub(lib, name, 7);
        expect(lib[name]()).toBe(7);
      });`,
    'copying.js': "exports.add = require('./lib/math').add;\nexports.heavy = require('./lib/heavy').heavy;",
    'real.test.js': `import { stub } from './stub';
      const lib = require('./copying');
      test('on a real barrel that copies', () => { stub(lib, 'add', 7); expect(lib.add()).toBe(7); });`,
    'copy.test.js': `import * as lib from './lib';
      import { stub } from './stub';
      jest.mock('./lib', () => ({ ...jest.requireActual('./lib') }));
      stub(lib, 'add', 7);
      test("on Babel's copy", () => expect(lib.add()).toBe(7));`,
  },
  parent: {
    'lib/index.js': "export * from './tool';\nexport * from './other';",
    'lib/tool.js': `function main() { throw new Error('ran as a program'); }
      if (!module.parent) main();
      export const parent = module.parent.filename;`,
    'lib/other.js': 'export const other = 1;',
    'node_modules/kit/package.json': '{ "name": "kit", "sideEffects": false }',
    'node_modules/kit/index.js': compiled(`var _tool = require('./tool');
      Object.defineProperty(exports, 'hasParent', { enumerable: true, get: function () { return _tool.hasParent; } });`),
    'node_modules/kit/tool.js': compiled('exports.hasParent = !!module.parent;'),
    'a.test.js': `import { hasParent } from 'kit';
      import { parent } from './lib';
      test('is the barrel', () => expect([hasParent, parent]).toEqual([true, require.resolve('./lib')]));
      test('is absent outside an isolated registry', () => {
        jest.isolateModules(() => expect(require('kit/tool').hasParent).toBe(false));
      });`,
  },
  'before-the-tests': {
    'direct.js': 'export const direct = /*#__PURE__*/ expect.getState().currentTestName;',
    'lib/index.js': "export * from './behind';",
    'lib/behind.js': 'export const behind = /*#__PURE__*/ expect.getState().currentTestName;',
    'a.test.js': `import { direct } from './direct';
      import { behind } from './lib';
      test('the imports of a test file load', () => expect([direct, behind]).toEqual([undefined, undefined]));`,
  },
  timers: {
    'node_modules/slow/package.json': '{ "name": "slow", "sideEffects": false }',
    'node_modules/slow/index.js': compiled(`var _value = require('./value');
      Object.defineProperty(exports, 'value', { enumerable: true, get: function () { return _value.value; } });`),
    'node_modules/slow/value.js': compiled(`Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
      exports.value = 1;`),
    'node_modules/view/index.js': "const slow = require('slow');\nexports.render = (name) => slow[name];",
    'a.test.js': `import { render } from 'view';
      test('stay apart across a long load', async () => {
        const seen = [];
        setTimeout(() => setTimeout(() => seen.push('after the short one'), 5), 10);
        const long = new Promise((resolve) => setTimeout(resolve, 200));
        render('value');
        await long;
        expect(seen).toEqual(['after the short one']);
      });`,
  },
  trace: {
    'one.js': "import { two } from './two';\nexport const one = two;",
    'two.js': "import { three } from './three';\nexport const two = three;",
    'three.js': "export const three = 3;\nconsole.warn('three imports deep');",
    'a.test.js': "import { one } from './one';\ntest('value', () => expect(one).toBe(3));",
  },
};

const inFolders = (programs) =>
  Object.fromEntries(
    Object.entries(programs).flatMap(([folder, files]) =>
      Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]),
    ),
  );

describe.each(ENTRIES)('through the %s on Jest %d', (via, version) => {
  let project;
  let result;
  beforeAll(async () => {
    project = new Project(inFolders(PROGRAMS)).configureJest({ via, version });
    result = await project.jest(['--runInBand', '--json']);
  }, 300_000);

  test.each(Object.keys(PROGRAMS))('%s', (folder) => {
    const files = JSON.parse(result.stdout).testResults.filter(({ name }) => name.startsWith(project.path(folder)));
    expect(files).not.toEqual([]);
    expect(files.map(({ message }) => message).join('')).toBe('');
  });

  test('neither a stub nor a global that can be put back makes a module load', () => {
    expect(project.loadedNames()).toEqual([]);
  });

  test("where only barrels wait, what a package's own code reads through them loads before the tests", async () => {
    const passOn = (name, from) => `var _${name} = require('${from}');
      Object.defineProperty(exports, '${name}', { enumerable: true, get: function () { return _${name}.${name}; } });`;
    const leaf = (name) => compiled(`exports.${name} = expect.getState().currentTestName;`);
    const kit = new Project({
      'node_modules/kit/package.json': '{ "name": "kit", "sideEffects": false }',
      'node_modules/kit/index.js': compiled(`var _all = require('./all');
        Object.keys(_all).forEach(function (key) {
          if (key === 'default' || key === '__esModule') return;
          Object.defineProperty(exports, key, { enumerable: true, get: function () { return _all[key]; } });
        });
        exports.render = function () { return (0, _all.all)(); };`),
      'node_modules/kit/all.js': compiled(`var queries = require('./queries');
        exports.all = function () { return Object.values(queries); };`),
      'node_modules/kit/queries.js': compiled(passOn('role', './role') + passOn('text', './text')),
      'node_modules/kit/role.js': leaf('role'),
      'node_modules/kit/text.js': leaf('text'),
      'a.test.js':
        "import { render } from 'kit';\ntest('early', () => expect(render()).toEqual([undefined, undefined]));",
    });
    expectSuccess(await kit.configureJest({ via, version, options: via === 'wrapper' ? { defer: false } : {} }).jest());
  });

  test("a trace has the user's frames, and none of ours", () => {
    const [trace] = result.stderr.match(/console\.warn[^]*?(\n +at .*)+/);
    const files = [...trace.matchAll(/ at .*?([\w.-]+):\d+:\d+/g)].map(([, file]) => file);
    expect(files.filter((file) => file !== 'one.js' && file !== 'two.js')).toEqual(['three.js', 'a.test.js']);
  });
});

// The two policies nest their frames differently, and so do the two versions.
test.each([
  ['wrapper', 29],
  ['wrapper', 30],
  ['transformer', 30],
])('a chain of 600 modules that each read the last, through the %s on Jest %d', async (via, version) => {
  const link = (i) => compiled(`var _next = require('./m${i + 1}');\nconst value = (exports.value = _next.value + 1);`);
  const chain = new Project({
    ...Object.fromEntries(Array.from({ length: 600 }, (_, i) => [`chain/m${i}.js`, link(i)])),
    'chain/m600.js': compiled('exports.value = 0;'),
    'a.test.js': "import { value } from './chain/m0';\ntest('value', () => expect(value).toBe(600));",
  });
  expectSuccess(await chain.configureJest({ via, version, jest: { transformIgnorePatterns: ['/chain/'] } }).jest());
});
