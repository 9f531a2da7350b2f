const fs = require('node:fs');
const { SourceMap } = require('node:module');
const path = require('node:path');
const { compile } = require('../support/compile');
const { LIBRARY } = require('../support/library');
const { PACKAGE, Project, expectSuccess } = require('../support/project');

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
  expect(outputs[0]).toContain('barrel-boost/options:');
  expect(outputs[1]).toBe(outputs[0]);
});

// Each pair of a version, a provider and an entry occurs once.
describe('coverage', () => {
  test.each([
    [30, 'babel', 'transformer'],
    [29, 'v8', 'transformer'],
    [29, 'babel', 'plugin'],
    [30, 'v8', 'plugin'],
  ])('on Jest %d by %s through the %s counts what plain Jest counts', async (version, coverageProvider, ours) => {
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

/** Compiles files in place, with plain Babel, and runs the first in Node. */
async function compileAndRun(project, names, options) {
  const outputs = names.map((name) => [name, compile(project, project.read(name), { name, ...options }).code]);
  const result = await project.write(Object.fromEntries(outputs)).node([names[0]]);
  expectSuccess(result);
  return { ...result, code: outputs[0][1] };
}

describe('in Node', () => {
  test('an early read in a cycle still works when the import that had loaded its origin is rewritten', async () => {
    const project = new Project({
      'package.json': '{ "type": "module" }',
      'main.js': "import './log.js'; import { reader } from './outer.js'; console.log(reader.derived.base);",
      'log.js': 'globalThis.log = [];',
    });
    fs.cpSync(path.join(PACKAGE, '__fixtures__/cycles/early-read-imports-its-origin-too'), project.root, {
      recursive: true,
    });
    const { stdout } = await compileAndRun(project, ['main.js', 'code.js', 'part.js', 'lib.js', 'outer.js', 'base.js']);
    expect(project.read('part.js')).not.toContain('./base.js');
    expect(stdout).toBe('base\n');
  });

  const kit = (exports) =>
    new Project({
      'main.js': "const { a } = require('kit'); console.log(a);",
      'node_modules/kit/package.json': JSON.stringify({ name: 'kit', exports }),
      'node_modules/kit/dist/index.js': "exports.a = require('./a').a;",
      'node_modules/kit/dist/a.js': "exports.a = 'CommonJS';",
      'node_modules/kit/sync.mjs': "export const a = 'module';",
    });

  test('a path through a pattern in exports names the whole file', async () => {
    const { code, stdout } = await compileAndRun(kit({ '.': './dist/index.js', './*': './dist/*' }), ['main.js']);
    expect([code, stdout]).toEqual([expect.stringContaining('kit/a.js'), 'CommonJS\n']);
  });

  test('a package whose build depends on module-sync stays', async () => {
    const project = kit({ 'module-sync': './sync.mjs', default: './dist/index.js' });
    const { stdout } = await project.node(['main.js']);
    expect(await compileAndRun(project, ['main.js'])).toMatchObject({
      code: expect.stringContaining("require('kit')"),
      stdout,
    });
  });
});
