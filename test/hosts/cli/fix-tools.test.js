// `fix` beside the real formatters, and its moved mocks in the real Vitest.
const path = require('node:path');
const { CliProject, fix, lines } = require('../../cli/support');
const { expectSuccess } = require('../../support/project');

const installed = (name) => path.join(__dirname, '..', 'node_modules', name);
const linked = (name) => ({ [`node_modules/${name}`]: { link: installed(name) } });

describe.each([
  [
    'oxfmt',
    { '.oxfmtrc.json': '{ "singleQuote": true, "semi": false, "bracketSpacing": false, "sortImports": true }' },
    ['bin/oxfmt', '--check', 'src/app.js'],
  ],
  [
    '@biomejs/biome',
    {
      'biome.json': '{ "extends": ["./config/base.json"] }',
      'config/base.json': JSON.stringify({
        javascript: { formatter: { quoteStyle: 'single', semicolons: 'asNeeded', bracketSpacing: false } },
      }),
    },
    ['bin/biome', 'check', 'src/app.js'],
  ],
])('%s', (name, config, [script, ...check]) => {
  let project;
  beforeAll(async () => {
    project = await fix({
      ...linked(name),
      ...config,
      'src/all/index.js': "export * from '../z/last'; export * from '../b/first';",
      'src/z/last.js': 'export const last = 1;',
      'src/b/first.js': 'export const first = 1;',
      'src/middle.js': 'export const middle = 1;',
      'src/app.js': lines(
        "import {first, last} from './all'",
        "import {middle} from './middle'",
        '',
        'export const sum = first + middle + last',
      ),
      'src/untidy.js': lines('import { last } from "./all";', 'export const   a = last;'),
    });
  });

  test('still accepts a file that it accepted, whose imports it has sorted', async () => {
    expect(project.read('src/app.js').match(/'.*'/g)).toEqual(["'./b/first'", "'./middle'", "'./z/last'"]);
    expectSuccess(await project.node([path.join(installed(name), script), ...check]));
  });

  test('formats only the new statements of any other file', () => {
    expect(project.read('src/untidy.js')).toBe(lines("import {last} from './z/last'", 'export const   a = last;'));
    expect(project.result.warnings).toEqual([]);
  });
});

test('a moved vi.mock gives its test what it did', async () => {
  const project = new CliProject({
    ...linked('vitest'),
    'lib/index.js': "export * from './math'; export { default as greet } from './greet'; export * from './text';",
    'lib/math.js': 'export const add = (a, b) => a + b;',
    'lib/greet.js': "export default () => 'hi';",
    'lib/text.js':
      "import { add } from './math'; export const shout = (text) => text.toUpperCase(); export const sum = add;",
    'app.js': "import { add, greet } from './lib'; export const run = () => [add(1, 2), greet()];",
    'a.test.js': `
      import { expect, test, vi } from 'vitest';
      import { run } from './app';
      vi.mock('./lib', async (importOriginal) => {
        const actual = await importOriginal();
        return { ...actual, add: (a, b) => -actual.add(a, b), greet: () => actual.shout(actual.greet()) };
      });
      test('mocked', () => expect(run()).toEqual([-3, 'HI']));`,
  });
  const { result } = await fix(project, '--prune', '--move-mocks');
  expect([result.movedMocks, result.pruned]).toMatchObject([
    [{ file: 'a.test.js', exact: false }],
    [{ file: 'lib/index.js' }],
  ]);
  expectSuccess(await project.node([path.join(installed('vitest'), 'vitest.mjs'), 'run']));
});
