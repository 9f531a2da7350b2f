// Each case is a folder of one project, with one or more test files. All must pass with us and without us. `skips`
// lists the modules, by what they pass to `loaded`, that load without us and must not load with us.

const LIBRARY = {
  'lib/index.ts': `
    export { add } from './add';
    export * from './text';
    export * from './heavy';
    export type { Shape } from './shape';`,
  'lib/add.ts': 'export const add = (a: number, b: number): number => a + b;',
  'lib/shape.ts': 'export interface Shape { sides: number }',
  'lib/text/index.ts': "export { default as shout } from './shout'; export * from './whisper';",
  'lib/text/shout.ts': 'export default (text: string) => text.toUpperCase();',
  'lib/text/whisper.ts': "export const whisper = 'psst'; export const volume = 1;",
  'lib/heavy.ts': "export const heavy = loaded('#heavy');",
  'use.ts': `
    import { add, shout, type Shape } from './lib';
    export const sum = (shape?: Shape) => add(1, 2);
    export const greet = () => shout('hi');`,
};

const check = (imports, body) => `${imports}\ntest('holds', async () => { ${body} });`;
const USE = "import { greet, sum } from './use';";

const API = {
  'lib/index.ts': `${LIBRARY['lib/index.ts']} export * from './client';`,
  'lib/client.ts': "import { get } from '../api'; export const fetchAll = () => get();",
  'api.ts': "export const get = () => 'real';",
};

const note = (name) => `globalThis.order = [...(globalThis.order ?? []), '${name}'];`;

const OWN_CODE = {
  'lib/index.ts': `${LIBRARY['lib/index.ts']}
    export * from './track';
    import { double } from './double';
    export const four = double(2), state = {};
    ${note('barrel')}`,
  'lib/double.ts': 'export const double = (n: number) => n * 2;',
  'lib/track.ts': `${note('track')} export const track = 1;`,
};

/** Entered at the barrel, first.ts runs before second.ts. Entered at b.ts, it runs after. */
const CYCLE = {
  'lib/index.ts': `export * from './first'; export * from './b'; export * from './second'; ${LIBRARY['lib/index.ts']}`,
  'lib/first.ts': `${note('first')} export const first = 1;`,
  'lib/second.ts': `${note('second')} export const second = 2;`,
  'lib/b.ts': `import { second } from './second'; import { add } from '.'; export const b = () => add(1, second);`,
};

const CASES = {
  'names from TypeScript': {
    skips: ['heavy'],
    'a.test.ts': check(USE, "expect([sum(), greet()]).toEqual([3, 'HI']);"),
  },
  'every form of import': {
    skips: ['heavy'],
    'lib/index.ts': `${LIBRARY['lib/index.ts']}
      export * as math from './add';
      export { default } from './text/shout';
      export { count, increment } from './counter';
      export { default as data } from './data.json';
      export { default as raw } from './note.txt?raw';
      export { join } from 'node:path';`,
    'lib/counter.ts': 'export let count = 0; export const increment = () => void count++;',
    'lib/data.json': '{ "size": 2 }',
    'lib/note.txt': 'note',
    'relay.ts': "export { add as plus } from './lib'; globalThis.isRelayed = true;",
    'spaced.ts':
      "import * as lib from './lib'; const { whisper } = lib; export const both = () => whisper + lib.volume;",
    'a.test.ts': check(
      `import loud, { math, count, increment, /* the same */ add as first } from './lib';
       import { data, raw, join } from './lib/index';
       import { plus } from './relay';
       import { both } from './spaced';`,
      `increment();
       expect([loud('a'), math.add, count, plus, data, raw, both()]).toEqual(['A', first, 1, first, { size: 2 }, 'note', 'psst1']);
       expect(join('a')).toBe('a');`,
    ),
  },
  'an alias': {
    skips: ['heavy'],
    'lib/index.ts': "export * from '~/#lib/add'; export * from '~/#lib/heavy';",
    'a.test.ts': check("import { add } from '~/#lib';", 'expect(add(1, 1)).toBe(2);'),
  },
  'effects, in their order': {
    skips: ['heavy'],
    'lib/index.ts': "import './first'; export * from './heavy'; export * from './second'; export * from './add';",
    'lib/first.ts': "globalThis.order = ['first'];",
    'lib/second.ts': "globalThis.order.push('second'); export const second = 2;",
    'a.test.ts': check("import { add } from './lib';", "expect([add(1, 1), order]).toEqual([2, ['first', 'second']]);"),
  },
  'modules that import their own barrel': {
    skips: ['heavy'],
    'lib/index.ts': "export * from './base'; export * from './child'; export * from './heavy';",
    'lib/base.ts': 'export class Base {}',
    'lib/child.ts': "import { Base } from '.'; export class Child extends Base {}",
    'a.test.ts': check("import { Child, Base } from './lib';", 'expect(new Child()).toBeInstanceOf(Base);'),
  },
  'a directive': {
    'lib/heavy.ts': 'export const heavy = globalThis.mark();',
    'mark.ts': 'globalThis.marks = 0; globalThis.mark = () => globalThis.marks++;',
    'a.test.ts': check(
      "import './mark';\n// @barrel-boost no-boost-next\nimport { add } from './lib';",
      'expect([add(1, 1), marks]).toEqual([2, 1]);',
    ),
  },
  'a factory for a barrel, in one file of two': {
    skips: ['heavy'],
    'a.test.ts': check(`${USE} vi.mock('./lib', () => ({ add: () => 'mocked' }));`, "expect(sum()).toBe('mocked');"),
    'b.test.ts': check(USE, 'expect(sum()).toBe(3);'),
  },
  'a factory for an inner barrel': {
    skips: ['heavy'],
    'a.test.ts': check(
      `${USE} vi.mock('./lib/text', () => ({ shout: () => 'mocked' }));`,
      "expect([sum(), greet()]).toEqual([3, 'mocked']);",
    ),
  },
  'a factory for an origin that leaves a name out': {
    skips: ['heavy'],
    'a.test.ts': check(
      "import { whisper, volume } from './lib'; vi.mock('./lib/text/whisper', () => ({ whisper: 'mocked' }));",
      "expect([whisper, volume]).toEqual(['mocked', undefined]);",
    ),
  },
  'an automock of a barrel': {
    'a.test.ts': check(
      `${USE} import { add } from './lib'; import * as origin from './lib/add'; vi.mock(import('./lib'));`,
      'add.mockReturnValue(7); expect([sum(), origin.add(1, 1)]).toEqual([7, 2]);',
    ),
  },
  'a factory that spreads the original and reads from it': {
    skips: ['heavy'],
    'a.test.ts': check(
      `${USE} import { add } from './lib';
       vi.mock('./lib', async (importOriginal) => {
         const actual = await importOriginal<object>();
         return { ...actual, add: vi.fn((a, b) => actual.add(a, b) + actual.volume) };
       });
       vi.mock('./lib/text', async () => ({ ...(await vi.importActual('./lib/text')), volume: 10 }));`,
      "expect([sum(), greet()]).toEqual([13, 'HI']); expect(add).toHaveBeenCalledOnce();",
    ),
  },
  'a spread mock that is later wanted whole': {
    'a.test.ts': check(
      `${USE} import { add } from './lib';
       vi.mock('./lib', async (importOriginal) => ({ ...(await importOriginal()), add: vi.fn(() => 7) }));`,
      `const lib = await import('./lib');
       vi.spyOn(lib, 'shout').mockReturnValue('spied');
       expect([lib.add, Object.keys(lib).length, sum(), greet()]).toEqual([add, 5, 7, 'spied']);`,
    ),
  },
  'a spread mock of a barrel that its own modules import': {
    'lib/index.ts': `${LIBRARY['lib/index.ts']} export * from './twice';`,
    'lib/twice.ts': "import { add } from '.'; export const twice = (n) => add(n, n);",
    'a.test.ts': check(
      `import { add, twice } from './lib';
       vi.mock('./lib', async (importOriginal) => ({ ...(await importOriginal()), add: () => 7 }));`,
      'expect([add(), twice(2)]).toEqual([7, 4]);',
    ),
  },
  importOriginal: {
    skips: ['heavy'],
    'a.test.ts': check(
      `${USE} vi.mock('./lib', async (importOriginal) => ({ ...(await importOriginal()), add: () => 7 }));`,
      "expect([sum(), greet()]).toEqual([7, 'HI']);",
    ),
  },
  'a file in __mocks__': {
    skips: ['heavy'],
    'lib/text/__mocks__/index.ts': "export const shout = () => 'manual';",
    'a.test.ts': check(`${USE} vi.mock('./lib/text');`, "expect([sum(), greet()]).toEqual([3, 'manual']);"),
  },
  'a mock that keeps an effect from loading': {
    skips: ['heavy'],
    'lib/index.ts': `${LIBRARY['lib/index.ts']} export * from './tracker';`,
    'lib/tracker.ts': "import './connect'; export const track = 1;",
    'lib/connect.ts': 'globalThis.isConnected = true;',
    'a.test.ts': check(
      `${USE} vi.mock('./lib/tracker', () => ({}));`,
      'expect([sum(), globalThis.isConnected]).toEqual([3, undefined]);',
    ),
    'b.test.ts': check(USE, 'expect([sum(), globalThis.isConnected]).toEqual([3, true]);'),
  },
  'doMock, doUnmock and resetModules': {
    skips: ['heavy'],
    'a.test.ts': check(
      USE,
      `vi.resetModules();
       vi.doMock('./lib', () => ({ add: () => 'mocked' }));
       expect((await import('./use')).sum()).toBe('mocked');
       vi.doUnmock('./lib');
       vi.resetModules();
       expect([sum(), (await import('./use')).sum()]).toEqual([3, 3]);`,
    ),
  },
  'a doMock that comes too late for what the barrel had loaded': {
    ...API,
    'a.test.ts': check(
      USE,
      `vi.doMock('./api', () => ({ get: () => 'mocked' }));
       const { fetchAll } = await import('./lib/client');
       expect([sum(), fetchAll(), (await import('./api')).get()]).toEqual([3, 'real', 'mocked']);`,
    ),
  },
  'a doMock of what is not behind the barrel': {
    skips: ['heavy'],
    'api.ts': API['api.ts'],
    'a.test.ts': check(
      USE,
      "vi.doMock('./api', () => ({ get: 1 })); expect([sum(), (await import('./api')).get]).toEqual([3, 1]);",
    ),
  },
  'a spy on a barrel': {
    'a.test.ts': check(
      `${USE} import * as lib from './lib';`,
      `const spy = vi.spyOn(lib, 'add').mockReturnValue(7);
       expect(sum()).toBe(7);
       spy.mockRestore();
       expect(sum()).toBe(3);`,
    ),
    'b.test.ts': check(
      `${USE} import * as lib from './lib'; beforeEach(() => vi.resetModules());`,
      `vi.spyOn(lib, 'add').mockReturnValue(7);
       vi.spyOn(await import('./lib'), 'add').mockReturnValue(8);
       expect([sum(), (await import('./use')).sum()]).toEqual([7, 8]);`,
    ),
  },
  'spies on an inner barrel and on an origin': {
    skips: ['heavy'],
    'a.test.ts': check(
      `${USE} import * as origin from './lib/add';`,
      `vi.spyOn(origin, 'add').mockReturnValue(7);
       vi.spyOn(await import('./lib/text'), 'shout').mockReturnValue('spied');
       expect([sum(), greet()]).toEqual([7, 'spied']);`,
    ),
  },
  'an installed ES module, of which there is one copy': {
    skips: ['heavy'],
    'node_modules/kit/package.json':
      '{ "name": "kit", "type": "module", "exports": "./index.js", "sideEffects": false }',
    'node_modules/kit/index.js':
      "export * from './es/theme.js'; export { default as Button } from './es/button.js'; export * from './heavy.js';",
    'node_modules/kit/es/theme.js': 'export const theme = {};',
    'node_modules/kit/es/button.js': "import { theme } from './theme.js'; export default () => theme;",
    'node_modules/kit/heavy.js': "export const heavy = loaded('#heavy');",
    'a.test.ts': check("import { Button, theme } from 'kit';", 'expect(Button()).toBe(theme);'),
    'b.test.ts': check(
      "import { theme } from 'kit'; vi.mock('kit', () => ({ theme: 'mocked' }));",
      "expect(theme).toBe('mocked');",
    ),
    'c.test.ts': check(
      "import { Button, theme } from 'kit'; vi.mock('kit', async (load) => ({ ...(await load()), theme: 'mocked' }));",
      "expect([theme, Button()]).toEqual(['mocked', {}]);",
    ),
  },
  'a package that the barrel loads before an effect, and the origin after it': {
    skips: ['heavy'],
    'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "main": "index.js", "sideEffects": false }',
    'node_modules/kit/index.js': "export * from './mode.js'; export * from './heavy.js';",
    'node_modules/kit/mode.js': "export const mode = globalThis.mode ?? 'early';",
    'node_modules/kit/heavy.js': "export const heavy = loaded('#heavy');",
    'lib/index.ts': "export * from './unused'; import './late'; export * from './show';",
    'lib/unused.ts': "import { heavy } from 'kit'; export const unused = () => heavy;",
    'lib/late.ts': "globalThis.mode = 'late';",
    'lib/show.ts': "import { mode } from 'kit'; export const show = () => mode;",
    'a.test.ts': check("import { show } from './lib';", "expect(show()).toBe('early');"),
  },
  'barrels of one module each, in a cycle': {
    skips: ['heavy'],
    'lib/index.ts': "export * from './menu'; export * from './item'; export * from './heavy';",
    'lib/menu/index.ts': "export * from './menu';",
    'lib/menu/menu.ts': "import { item } from '../item'; export const size = 2, menu = () => item();",
    'lib/item/index.ts': "export * from './item';",
    'lib/item/item.ts': "import { size } from '../menu'; export const item = () => size;",
    'a.test.ts': check("import { menu } from './lib';", 'expect(menu()).toBe(2);'),
  },
  'a name that the barrel declares': {
    skips: ['heavy'],
    ...OWN_CODE,
    'a.test.ts': check(
      "import { four, add } from './lib'; import { greet } from './use';",
      "expect([four, add(1, 2), greet(), globalThis.order]).toEqual([4, 3, 'HI', ['track', 'barrel']]);",
    ),
  },
  'a barrel with code of its own, wanted whole after its own name': {
    ...OWN_CODE,
    'a.test.ts': check(
      "import { four, state } from './lib'; import { sum } from './use';",
      `const [lib, again] = await Promise.all([import('./lib'), import('./lib')]);
      expect([four, lib.state === state, again.whisper, globalThis.order]).toEqual([4, true, 'psst', ['track', 'barrel']]);
      expect(Object.keys(lib).sort()).toEqual(['add', 'four', 'heavy', 'shout', 'state', 'track', 'volume', 'whisper']);
      vi.spyOn(lib, 'add').mockReturnValue(0);
      expect(sum()).toBe(0);`,
    ),
  },
  'a barrel with code of its own, and a mock that spreads it': {
    ...OWN_CODE,
    'a.test.ts': check(
      `import { four, whisper } from './lib'; import { sum } from './use';
      vi.mock('./lib', async (importOriginal) => ({ ...(await importOriginal()), add: () => 0 }));`,
      "expect([four, whisper, sum(), globalThis.order]).toEqual([4, 'psst', 0, ['track', 'barrel']]);",
    ),
  },
  'a cycle whose effects keep their order from the barrel alone': {
    skips: ['heavy'],
    ...CYCLE,
    'a.test.ts': check(
      "import { b } from './lib';",
      "expect([b(), globalThis.order]).toEqual([3, ['first', 'second']]);",
    ),
  },
  'that cycle, entered by a direct import': {
    ...CYCLE,
    'a.test.ts': check(
      "import { b } from './lib/b';",
      "expect([b(), globalThis.order]).toEqual([3, ['second', 'first']]);",
    ),
  },
  'a factory of test data behind a proxy': {
    skips: ['heavy'],
    'node_modules/maker/package.json': '{ "name": "maker", "type": "module", "main": "index.js" }',
    'node_modules/maker/index.js': 'export const each = (make) => ({ make });',
    'proxy.ts': "import * as maker from 'maker'; export const Factory = new Proxy(maker, {});",
    'lib/heavy.ts':
      "import { Factory } from '../proxy'; export const heavy = [loaded('#heavy'), Factory.each((i) => i)];",
    'a.test.ts': check(USE, 'expect(sum()).toBe(3);'),
  },
  'globals that a test spies on': {
    skips: ['heavy'],
    'a.test.ts': check(
      '',
      `const spies = [vi.spyOn(JSON, 'parse'), vi.spyOn(JSON, 'stringify'), vi.spyOn(Buffer, 'from')];
      const { sum } = await import('./use');
      const given = spies.flatMap(({ mock }) => mock.calls.flat()).map((one) => one?.kind ?? String(one));
      expect([sum(), given.filter((text) => /^(imports|base64url)$|isNative/.test(text))]).toEqual([3, []]);`,
    ),
  },
  'installed CommonJS, whose files no mock reaches': {
    skips: ['heavy'],
    'node_modules/icons/package.json': '{ "name": "icons", "sideEffects": false }',
    'node_modules/icons/index.js': `"use strict";
      Object.defineProperty(exports, "__esModule", { value: true });
      Object.defineProperty(exports, "Add", { enumerable: true, get: function () { return _Add.default; } });
      Object.defineProperty(exports, "Heavy", { enumerable: true, get: function () { return _Heavy.default; } });
      var _Add = _interopRequireDefault(require("./Add"));
      var _Heavy = _interopRequireDefault(require("./Heavy"));
      function _interopRequireDefault(e) { return e && e.__esModule ? e : { default: e }; }`,
    'node_modules/icons/Add.js':
      'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = "add";',
    'node_modules/icons/Heavy.js': "exports.__esModule = true; exports.default = loaded('#heavy');",
    'a.test.ts': check(
      "import { Add } from 'icons'; vi.mock('icons/Add', () => ({ default: 'mocked' }));",
      "expect(Add).toBe('add');",
    ),
  },
  'an installed package that Vite compiles': {
    skips: ['heavy'],
    'node_modules/inlined/package.json': '{ "name": "inlined", "main": "esm/index.js", "sideEffects": false }',
    'node_modules/inlined/esm/index.js': "export * from './theme'; export * from './button'; export * from './heavy';",
    'node_modules/inlined/esm/theme.js': 'export const theme = {};',
    'node_modules/inlined/esm/button.js': "import { theme } from './theme'; export const Button = () => theme;",
    'node_modules/inlined/esm/heavy.js': "export const heavy = loaded('#heavy');",
    'a.test.ts': check("import { Button, theme } from 'inlined';", 'expect(Button()).toBe(theme);'),
  },
};

const folderOf = (name) => name.replace(/\W+/g, '-');

/** The files of some cases, each in its folder. `#` in a file stands for that folder. */
function filesOf(names) {
  const entries = names.flatMap((name) =>
    Object.entries({ ...LIBRARY, ...CASES[name] })
      .filter(([file]) => file !== 'skips')
      .map(([file, text]) => [`${folderOf(name)}/${file}`, text.replaceAll('#', `${folderOf(name)}/`)]),
  );
  return Object.fromEntries(entries);
}

module.exports = { API, CASES, LIBRARY, USE, check, filesOf, folderOf };
