const fs = require('node:fs');
const { SourceMap } = require('node:module');
const path = require('node:path');
const { compile } = require('./support/compile');
const { LIBRARY } = require('./support/library');
const { Project, expectSuccess } = require('./support/project');

test('a later plugin finds each binding, with its references', () => {
  const seen = {};
  const inspect = () => ({
    post({ scope }) {
      for (const [name, { path: at, references }] of Object.entries(scope.bindings))
        seen[name] = [at.parent.source.value, references];
    },
  });
  const code = "import * as lib from './lib'; import { heavy as h } from './lib'; lib.add(h, lib.add);";
  compile(new Project(LIBRARY), code, { plugins: [inspect] });
  expect(seen).toEqual({ _add: ['./lib/math', 2], h: ['./lib/heavy', 1] });
});

test('the source map leads back to the import and to each use', () => {
  const source = "// one\nimport { add, heavy } from './lib';\n\nadd(heavy);";
  const { code, map } = compile(new Project(LIBRARY), source, { sourceMaps: true });
  const originalLine = (text) =>
    new SourceMap(map).findEntry(
      code.split('\n').findIndex((line) => line.includes(text)),
      0,
    ).originalLine;
  expect(['./lib/math', './lib/heavy', 'add(heavy)'].map(originalLine)).toEqual([1, 1, 3]);
});

test.each(['transformer', 'plugin'])('the %s writes the same bytes in another folder', async (via) => {
  const outputs = [];
  for (const nesting of ['', 'deeper/still']) {
    const project = new Project();
    project.root = path.join(project.root, nesting);
    const jest = { moduleNameMapper: { '^@/(.*)': '<rootDir>/$1' } };
    project
      .write({ ...LIBRARY, 'package.json': '{}' })
      .configureJest({ via, jest, options: { sideEffects: ['x.js'] } });
    expectSuccess(await project.jest());
    const cache = path.join(project.folder, 'cache');
    const compiled = fs.readdirSync(cache, { recursive: true }).find((name) => /[\\/]app_\w+$/.test(name));
    // The first line is Jest's checksum.
    outputs.push(fs.readFileSync(path.join(cache, compiled), 'utf8').replace(/^.*\n/, ''));
  }
  expect(outputs[0]).toContain('./lib/math');
  expect(outputs[1]).toBe(outputs[0]);
});

describe.each([30, 29])('coverage on Jest %d', (version) => {
  test.each([
    ['babel', 'transformer'],
    ['v8', 'transformer'],
    ['babel', 'plugin'],
    ['v8', 'plugin'],
  ])('by %s through the %s counts what plain Jest counts', async (coverageProvider, ours) => {
    const summaries = [];
    for (const via of ['plain', ours]) {
      const collectCoverageFrom = ['app.js', 'helper.js', 'lib/math.js'];
      const jest = {
        collectCoverage: true,
        coverageProvider,
        collectCoverageFrom,
        coverageReporters: ['json-summary'],
      };
      const project = new Project({
        ...LIBRARY,
        'app.js': `${LIBRARY['app.js']}export const unused = (a) => (a ? require('./lib').add : 2);\n`,
        'helper.js':
          "jest.mock('./lib', () => ({ ...jest.requireActual('./lib'), extra: 1 }));\nexport const one = 1;\n",
        'b.test.js': `import './helper';\n${LIBRARY['a.test.js']}`,
      }).configureJest({ via, version, jest });
      expectSuccess(await project.jest());
      summaries.push(project.read('coverage/coverage-summary.json').replaceAll(project.root, ''));
    }
    const [plain, rewritten] = summaries.map((text) => JSON.parse(text));
    expect(plain.total.lines.total).toBeGreaterThan(3);
    expect(rewritten).toEqual(plain);
  });
});

test.each([
  ['a factory that cannot be split', "jest.mock('./lib/index.js', () => make());"],
  ['a computed path', 'jest.doMock(name);'],
])('code that is not on disk keeps its import beside %s', (_, mock) => {
  const { code } = compile(new Project(LIBRARY), `import { add } from './lib';\n${mock}`);
  expect(code).toContain("from './lib';");
});
