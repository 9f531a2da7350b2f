const { expectSuccess } = require('../support/project');
const { CliProject, fix, lines } = require('./support');

const FILES = {
  'lib/index.js': lines(
    "export * from './math';",
    "export { default as greet } from './greet';",
    "export * from './text';",
    "export * from './clock';",
  ),
  'lib/math.js': 'export const add = (a, b) => a + b; export const negate = (n) => -n;',
  'lib/greet.js': "export default () => 'hi';",
  'lib/text.js': 'export const shout = (text) => text.toUpperCase();',
  'lib/clock.js': 'export const now = () => 1;',
  'outer/index.js': "export * from '../lib';",
  'app.js': "import { add, greet } from './lib'; export const run = () => [add(1, 2), greet()];",
  'far.js': "import { add } from './outer'; export const run = () => [add(1, 2)];",
};
const check = (values, from = './app') =>
  `import { run } from '${from}'; test('a', () => expect(run()).toEqual(${values}));`;

describe('a mock moves exactly', () => {
  const CASES = [
    [
      'that reads the real value',
      [
        "jest.mock('./lib', () => {",
        "  const actual = jest.requireActual('./lib');",
        '  return { ...actual, add: (a, b) => actual.negate(actual.add(a, b)) };',
        '});',
      ],
      [
        "jest.mock('./lib/math', () => {",
        "  const actual = jest.requireActual('./lib/math');",
        '  return { ...actual, add: (a, b) => actual.negate(actual.add(a, b)) };',
        '});',
      ],
      check("[-3, 'hi']"),
    ],
    [
      'that has two origins, and reads from a third',
      [
        "jest.mock('./lib', () => {",
        "  const actual = jest.requireActual('./lib');",
        '  const zero = 0;',
        '  return {',
        '    ...actual,',
        '    // eslint-disable-next-line',
        '    add: () => zero, // always',
        '    greet: () => actual.shout(actual.greet()),',
        '  };',
        '});',
      ],
      [
        "jest.mock('./lib/math', () => {",
        "  const actual = jest.requireActual('./lib/math');",
        '  const zero = 0;',
        '  return {',
        '    ...actual,',
        '    // eslint-disable-next-line',
        '    add: () => zero, // always',
        '  };',
        '});',
        '',
        "jest.mock('./lib/greet', () => {",
        "  const actual = jest.requireActual('./lib/greet');",
        "  const actualShout = jest.requireActual('./lib/text');",
        '  return {',
        '    __esModule: true,',
        '    ...actual,',
        '    default: () => actualShout.shout(actual.default()),',
        '  };',
        '});',
      ],
      check("[0, 'HI']"),
    ],
    [
      'that is met through an outer barrel',
      ["jest.mock('./lib', () => ({ ...jest.requireActual('./lib'), add: jest.requireActual('./lib').now }));"],
      [
        "jest.mock('./lib/math', () => ({ ...jest.requireActual('./lib/math'), add: jest.requireActual('./lib/clock').now }));",
      ],
      check('[1]', './far'),
    ],
  ];
  let project;
  beforeAll(async () => {
    const tests = CASES.map(([, before, , rest], i) => [`${i}.test.js`, lines(...before, rest)]);
    project = await fix(
      new CliProject({ ...FILES, ...Object.fromEntries(tests) }).configureJest({ via: 'plain' }),
      '--prune',
    );
  });

  test.each(CASES.map((one, i) => [...one, i]))('%s', (_, before, after, rest, i) => {
    expect(project.read(`${i}.test.js`)).toBe(lines(...after, rest));
  });

  test('and the tests pass without the barrels', async () => {
    expect(project.result.pruned).toHaveLength(2);
    expect(project.result.movedMocks.map(({ exact }) => exact)).toEqual([true, true, true]);
    expectSuccess(await project.jest());
  });
});

describe('a mock that another module would get too', () => {
  const INEXACT = {
    ...FILES,
    'lib/clock.js': "import { add } from './math'; export const now = () => add(1, 1);",
    'a.test.js': lines(
      "jest.mock('./lib', () => ({ ...jest.requireActual('./lib'), add: () => 0 }));",
      check("[0, 'hi']"),
    ),
  };

  test('stays, and moves under --move-mocks, which lists its test', async () => {
    const project = new CliProject(INEXACT).configureJest({ via: 'plain' });
    expect((await project.run('fix', '--write')).stdout).toContain('To rewrite 1 import, pass --move-mocks');
    expect(project.read('a.test.js')).toBe(INEXACT['a.test.js']);
    expect((await project.run('fix', '--write', '--move-mocks')).stdout).toContain('Run these tests:\n  a.test.js\n');
    expect(project.read('a.test.js')).toBe(INEXACT['a.test.js'].replaceAll('./lib', './lib/math'));
    expectSuccess(await project.jest());
  });

  test("moves in Vitest's forms too, unless two origins share a value", async () => {
    const shared =
      "vi.mock('./lib', () => { const calls = []; return { shout: () => calls, now: () => calls }; }); test('a');";
    const project = await fix(
      {
        ...INEXACT,
        'a.test.js': '',
        'b.test.ts': lines(
          "vi.mock(import('./lib'), async (original) => {",
          "  const real = await original<typeof import('./lib')>()",
          '  return {...real, add: vi.fn(real.shout)}',
          '})',
          check('[]'),
        ),
        'c.test.js': shared,
      },
      '--move-mocks',
    );
    expect(project.read('b.test.ts')).toBe(
      lines(
        "vi.mock(import('./lib/math'), async (original) => {",
        "  const real = await original<typeof import('./lib/math')>()",
        "  const realShout = await vi.importActual<typeof import('./lib/text')>('./lib/text')",
        '  return {...real, add: vi.fn(realShout.shout)}',
        '})',
        check('[]'),
      ),
    );
    expect(project.read('c.test.js')).toBe(shared);
  });
});
