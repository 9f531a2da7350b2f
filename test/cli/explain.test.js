const fs = require('node:fs');
const { entry, expectSuccess } = require('../support/project');
const { CliProject, LIBRARY, lines } = require('./support');

const APP = { ...LIBRARY, 'app.js': lines("import { add } from './lib';", 'export const sum = add(1, 2);') };
const WITH_EFFECT = {
  ...APP,
  'lib/weight.js': lines('globalThis.ready = true;', 'export const weight = 1;'),
  'a.test.js': lines("import { sum } from './app';", "test('sum', () => expect(sum).toBe(3));"),
};
const CHAIN = ['  add: lib/index.js → lib/math.js', '  side effect kept: lib/weight.js has an assignment on line 1'];

const reasonIn = async (project) => (await project.json('explain', 'app.js')).imports[0].reason;

test('shows each chain, the effects kept, and why an import stays', async () => {
  const project = new CliProject({
    ...WITH_EFFECT,
    'all.js': "export * from './lib';",
    'app.js': lines("import { add } from './lib';", "import fs from 'node:fs';", "export * as all from './all';"),
  });
  expect((await project.run('explain', 'app.js')).stdout).toBe(
    lines(
      'app.js:1: "./lib"',
      ...CHAIN,
      '',
      'app.js:3: "./all"',
      '  kept: the module is used as a whole',
      '  hint: import the names that are used',
      '',
      '3 imports: 1 rewritten, 1 kept, 1 direct already.',
    ),
  );
  expect((await project.json('explain', 'app.js')).imports[0]).toEqual({
    line: 1,
    source: './lib',
    status: 'rewritten',
    names: [{ name: 'add', barrels: ['lib/index.js'], origin: 'lib/math.js' }],
    alsoLoads: [{ file: 'lib/weight.js', role: 'effect', why: 'has an assignment on line 1' }],
  });
});

test('--code prints the compiled file, with or without Jest', async () => {
  const project = new CliProject(APP);
  expect((await project.run('explain', 'app.js', '--code')).stdout).toMatch(
    /^import \{ add \} from ["']\.\/lib\/math["'];/,
  );
  project.configureJest();
  expect((await project.run('explain', 'app.js', '--code')).stdout).toContain('require("./lib")');
});

test('under babel-jest it says that the import is loaded lazily, not rewritten', async () => {
  const project = new CliProject(APP).configureJest();
  expect((await project.run('explain', 'app.js')).stdout).toContain(
    lines(
      '1 import: 1 loaded lazily.',
      'Under Jest no import or jest.mock call is rewritten: modules load lazily instead.',
    ),
  );
});

test('under Metro it says that only the wrapper rewrites', async () => {
  const project = new CliProject({
    ...APP,
    'babel.config.json': JSON.stringify({ plugins: [entry('plugin')] }),
    'metro.config.js': 'module.exports = {};',
  });
  expect(await project.run('explain', 'app.js')).toMatchObject({
    stdout: expect.stringContaining('kept: under Metro the babel.config entry rewrites nothing'),
    stderr: expect.stringContaining('wrapped in withBarrelBoost'),
  });
  expect((await project.run('explain', 'app.js', '--code')).stdout).toContain("from './lib';");
  project.write({
    'metro.config.js': "module.exports = require('babel-plugin-barrel-boost/metro').withBarrelBoost({});",
  });
  expect((await project.run('explain', 'app.js')).stdout).toContain('1 import: 1 rewritten.');
});

test('DEBUG prints the same lines from inside Jest, on a warm cache too', async () => {
  const project = new CliProject(WITH_EFFECT).configureJest();
  expect((await project.run('explain', 'app.js')).stdout).toContain(lines(...CHAIN));
  expectSuccess(await project.jest());
  const { stderr } = await project.jest(['--runInBand'], { env: { DEBUG: 'barrel-boost' } });
  const printed = stderr.match(/^barrel-boost .*/gm).map((line) => line.slice('barrel-boost '.length));
  expect(printed).toEqual(['app.js: "./lib"', ...CHAIN]);
});

describe('finds the options', () => {
  const options = { importIgnorePatterns: ['^\\./lib$'] };
  test.each([
    ['plugin', 30],
    ['transformer', 30],
    ['transformer', 29],
  ])('of the %s under Jest %d', async (via, version) => {
    const project = new CliProject(APP).configureJest({ via, version, options });
    project.installJest();
    expect(await reasonIn(project)).toMatchObject({ code: 'ignored' });
  });

  test("of a transformer that is made in the project's own file", async () => {
    const project = new CliProject({
      ...APP,
      'transform.js': `module.exports = require(${JSON.stringify(entry('transformer'))})
        .createTransformer({}, { importIgnorePatterns: [/LIB/i] });`,
    }).configureJest({ jest: { transform: { '\\.js$': './transform.js' } } });
    expect(await reasonIn(project)).toMatchObject({ code: 'ignored' });
  });
});

describe('names the cause for', () => {
  test.each([
    [
      'a barrel that does not parse',
      { 'lib/index.js': 'export * from;' },
      /^lib\/index\.js does not parse: .*\(1:13\)$/,
    ],
    [
      'a sibling that does not parse',
      { 'lib/heavy.js': '\nexport const = 1;' },
      /^lib\/heavy\.js does not parse: .*\(2:13\)$/,
    ],
    ['a missing barrel', { lib: null }, /^the path cannot be resolved$/],
    ['a missing sibling', { 'lib/heavy.js': null }, /^lib\/index\.js imports "\.\/heavy", which cannot be found$/],
  ])('%s', async (_, change, why) => {
    expect((await reasonIn(new CliProject(APP).write(change))).why).toMatch(why);
  });

  test('a package behind the barrel whose entry is not built', async () => {
    const project = new CliProject(APP).write({
      'node_modules/core/package.json': '{ "name": "core", "exports": "./build/index.js" }',
      'lib/heavy.js': "export * from 'core';",
    });
    expect(await reasonIn(project)).toMatchObject({
      why: 'lib/heavy.js imports "core", which cannot be found',
      remedy: 'install or build that package',
    });
  });

  test.each([
    ['lib/index.js', 'lib/index.js', 'lib/index.js is a link loop'],
    ['lib/heavy.js', 'lib/heavy.js', 'lib/index.js imports "./heavy", and lib/heavy.js is a link loop'],
    ['lib/heavy.js', 'gone.js', 'lib/index.js imports "./heavy", and lib/heavy.js is a link to nothing'],
  ])('%s as a link to %s', async (file, link, why) => {
    const project = new CliProject(APP).write({ [file]: null }).write({ [file]: { link } });
    expect(await reasonIn(project)).toMatchObject({ why, remedy: 'correct or remove the link' });
  });

  test.each(['lib/index.js', 'lib/heavy.js'])('%s when it cannot be read', async (file) => {
    // No mode keeps the superuser out, so the refusal is staged.
    const project = new CliProject(APP);
    fs.writeFileSync(
      project.path('../deny.js'),
      `const fs = require('fs'), { readFileSync } = fs;
       fs.readFileSync = (file, ...rest) => {
         if (file === ${JSON.stringify(project.path(file))}) throw Object.assign(new Error(), { code: 'EACCES' });
         return readFileSync(file, ...rest);
       };`,
    );
    const { stdout } = await project.node(['-r', '../deny.js', entry('cli'), 'explain', 'app.js']);
    expect(stdout).toContain(`kept: ${file} cannot be read: EACCES`);
  });
});

describe('gives the verdict, the line and the calls behind it', () => {
  const files = {
    ...APP,
    'lib/make.js': lines('export const make = () =>', '  track();'),
    'lib/weight.js': lines("import { make } from './make';", 'export const weight = make();'),
  };
  const CALLS = [
    'lib/weight.js:2 runs make',
    'lib/make.js:2 calls track, which cannot be followed',
    'if that call has no side effects, mark it as pure with pureCalls: { "./lib/make.js": ["make"] }',
  ];

  test('of the file itself', async () => {
    const project = new CliProject(files);
    expect((await project.run('explain', 'app.js')).stdout).toMatch(/^app\.js is pure: it changes nothing/);
    expect((await project.run('explain', 'lib/weight.js')).stdout).toContain(
      lines(
        'lib/weight.js may have side effects: it runs make on line 2, and that calls track, which cannot be followed',
        ...CALLS.map((line) => `  ${line}`),
      ),
    );
  });

  test('of a module that is kept', async () => {
    const project = new CliProject(files);
    const { stdout } = await project.run('explain', 'app.js');
    expect(stdout).toContain('  kept to be safe: lib/weight.js may have a side effect');
    expect(stdout).toContain(lines(...CALLS.map((line) => `    ${line}`)));
    expect((await project.json('explain', 'app.js')).verdicts).toContainEqual({
      file: 'lib/weight.js',
      verdict: 'unknown',
      line: 2,
      cause: 'calls track, which cannot be followed',
      chain: [
        { file: 'lib/weight.js', line: 2, name: 'make' },
        { file: 'lib/make.js', line: 2 },
      ],
      call: { from: './lib/make.js', name: 'make' },
    });
  });
});

test('an import that only the decorator of a parameter uses is a value', async () => {
  const project = new CliProject({
    ...WITH_EFFECT,
    'app.ts': lines("import { add } from './lib';", 'export class A { create(@add(1, 2) body: string) {} }'),
  });
  expect((await project.run('explain', 'app.ts')).stdout).toContain(lines(...CHAIN));
});

test('names a package.json that does not parse, with the error', async () => {
  const project = new CliProject(APP).write({
    'lib/package.json': '{ "sideEffects": true, }',
    'app.js': "import { add } from './lib/index.js';",
  });
  expect((await reasonIn(project)).why).toMatch(/^lib\/package\.json does not parse: .*JSON/);
});

test('answers for the runner that the scripts use, or for the tool that a flag names', async () => {
  const manifest = (test) => ({
    'package.json': JSON.stringify({ scripts: { test }, devDependencies: { jest: '*' } }),
  });
  const project = new CliProject({ ...APP, ...manifest('jest') });
  const hostOf = async (...flags) => (await project.json('explain', 'app.js', ...flags)).host;
  expect([await hostOf(), await hostOf('--babel')]).toEqual(['jest', 'babel']);
  project.write(manifest('mocha'));
  expect([await hostOf(), await hostOf('--jest')]).toEqual(['babel', 'jest']);
  expect(await project.run('explain', 'app.js', '--jest', '--vitest')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not both'),
  });
});
