const { Project, expectSuccess } = require('../support/project');

const FILES = {
  'lib/index.js': "export * from './math';\nexport * from './table';\nexport * from './limits';",
  'lib/math.js': 'export const add = (a, b) => a + b;\nexport const sub = (a, b) => a - b;',
  'lib/table.js': `import { square } from './square';
    export const table = [1, 2].map(square);
    export const name = /*#__PURE__*/ loaded('table');`,
  'lib/square.js': 'export const square = (n) => {\n  return n * n;\n};',
  'lib/limits.js': 'export const limit = process.env.IS_FAST\n  ? 10\n  : 1000;',
  'fixtures/users.js': "import { createUser } from '../user';\nexport const ann = createUser('Ann');",
  'user.js': 'export const createUser = (name) => {\n  return { name };\n};',
  'service.js': "import { key } from './keys';\nexport const get = () => key;",
  'keys.js': "export const key = 'key';",
  'hidden.js': "import { secret } from './secret';\nexport const hidden = () => secret;",
  'secret.js': "export const secret = 'only a mocked module imports it';",
  'types.ts': 'export type Size = number;\nexport const unused = 1;',
  'view.ts': `import { Size } from './types';
    import { get } from './service';
    import { hidden } from './hidden';
    export const view = (size: Size) => [size, get(), hidden()];`,
  'app.js': `import { add } from './lib';
    import { view } from './view';
    import { ann } from './fixtures/users';
    export const sum = () => add(1, 2);
    export const show = () => [view(1), ann];`,
};
const sumTest = (first = '') => `jest.mock('./service');
  jest.mock('./hidden', () => ({}));
  ${first}
  test('sum', () => expect(require('./app').sum()).toBe(3));`;
const TESTS = {
  'a.test.js': sumTest("jest.mock('./lib/square');"),
  'b.test.js': sumTest(),
  'c.test.js': sumTest(),
  'd.test.js': sumTest(),
  'fast.test.js': sumTest("process.env.IS_FAST = 'yes';"),
};

/** For each file, whether each of its statements, functions and branches is covered. V8's statements are lines. */
async function coverageOf(setUp, args) {
  const project = new Project({ ...FILES, ...TESTS }).configureJest(setUp);
  expectSuccess(
    await project.jest(['--coverage', '--coverageReporters=json', '--coveragePathIgnorePatterns=fixtures/', ...args]),
  );
  const isCovered = (counts) => Object.values(counts).flat().map(Boolean);
  const isV8 = args.includes('--coverageProvider=v8');
  const files = Object.values(JSON.parse(project.read('coverage/coverage-final.json'))).map(({ path, s, f, b }) => [
    path.slice(project.root.length),
    { statements: isCovered(s), functions: isCovered(f), branches: isV8 ? [] : isCovered(b) },
  ]);
  return { files: Object.fromEntries(files), loaded: project.loadedNames() };
}

test.each([
  ['wrapper', 30, ['--runInBand']],
  ['wrapper', 29, ['--runInBand', '--coverageProvider=v8']],
  ['wrapper', 30, ['--maxWorkers=2', '--shard=1/2', '--coverageProvider=v8', '--collectCoverageFrom=**/*.{js,ts}']],
  ['transformer', 29, ['--runInBand']],
])('the %s on Jest %d with %j covers what plain Jest does', async (via, version, args) => {
  const [plain, ours] = await Promise.all([
    coverageOf({ via: 'plain', version }, args),
    coverageOf({ via, version }, args),
  ]);
  expect(Object.keys(plain.files).length).toBeGreaterThan(7);
  expect(ours.files).toEqual(plain.files);
  // table.js runs once with its mock, once without, and once for the other environment.
  if (args[0] === '--runInBand') expect([plain.loaded.length, ours.loaded.length]).toEqual([5, 3]);
});

// SWC's output is instrumented after it is compiled, so the getters of its exports count.
test.each([
  ['a spread mock', "jest.mock('./lib', () => ({ ...jest.requireActual('./lib'), add: () => 0 }));"],
  ['an automock', "jest.mock('./lib');"],
  ['no mock', ''],
])('under @swc/jest, a barrel with %s is covered as in plain Jest', async (_, mock) => {
  const project = new Project({
    'lib/index.js': "export { add } from './add';\nexport * from './sub';",
    'lib/add.js': 'export function add(a, b) {\n  return a + b;\n}',
    'lib/sub.js': 'export function sub(a, b) {\n  return a - b;\n}',
    'a.test.js': `import { add } from './lib';\n${mock}\ntest('adds', () => void add(1, 2));`,
  }).configureJest({ via: 'wrapper', compiler: require.resolve('@swc/jest') });
  const report = async (env) => (await project.jest(['-i', '--coverage', '--coverageReporters=text'], { env })).stdout;
  const plain = await report({ BARREL_BOOST: 'off' });
  expect(plain).toContain('sub.js');
  expect(await report()).toBe(plain);
});

test("without a source map, the branches of tsc's helpers are covered as in plain Jest", async () => {
  const project = new Project({
    'node_modules/plain/index.js': 'module.exports = { one: 1 };',
    'lib/index.js': "export * from './first';\nexport * from './second';",
    'lib/first.js': "import plain from 'plain';\nexport const first = () => plain.one;",
    'lib/second.js': "import * as plain from 'plain';\nexport const second = () => plain.one;",
    'a.test.js': "import { first } from './lib';\ntest('first', () => expect(first()).toBe(1));",
  }).configureJest({ via: 'wrapper', compiler: require.resolve('../property/tsc-transformer') });
  const branches = async (env) => {
    expectSuccess(await project.jest(['-i', '--coverage', '--coverageReporters=json'], { env }));
    const files = Object.values(JSON.parse(project.read('coverage/coverage-final.json')));
    return Object.fromEntries(files.map(({ path, b }) => [path, Object.values(b).flat().map(Boolean)]));
  };
  const plain = await branches({ BARREL_BOOST: 'off' });
  expect(plain[project.path('lib/second.js')]).toContain(true);
  expect(await branches()).toEqual(plain);
});
