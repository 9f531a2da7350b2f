const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const builtins = require('../dist/files/builtins');
const { importsOf } = require('./support/compile');
const { LIBRARY } = require('./support/library');
const { Project, entry, expectSuccess } = require('./support/project');

const IMPORT = "import { add } from './lib';";
const NAMED = "export { add } from './math';\nexport { heavy } from './heavy';";
const range = (length) => Array.from({ length }, (_, i) => i);

/** A program that prints what the plugin makes of its argument, and then how many paths it asked the disk about. */
const COMPILE = `
  const fs = require('fs');
  const babel = require(${JSON.stringify(require.resolve('@babel/core'))});
  let visits = 0;
  for (const name of ['lstatSync', 'statSync', 'readFileSync']) {
    const original = fs[name];
    fs[name] = (file, ...rest) => ((visits += /node_modules.kit./.test(file)), original(file, ...rest));
  }
  const plugin = require(${JSON.stringify(entry('plugin'))});
  console.log(babel.transformSync(process.argv[2], { filename: 'main.js', plugins: [plugin] }).code);
  console.error(visits);`;

async function compileApart(project, code, env) {
  const result = await project
    .write({ '../compile.js': COMPILE })
    .node(['--max-old-space-size=512', '../compile.js', code], { env });
  expectSuccess(result);
  return { code: result.stdout.trim(), visits: Number(result.stderr) };
}

describe('the import stays where', () => {
  test.each([
    ['the barrel does not parse', { 'lib/index.js': 'export * from' }],
    ['a sibling does not parse', { 'lib/heavy.js': 'export const = ;' }],
    ['a sibling that is named does not parse', { 'lib/index.js': NAMED, 'lib/heavy.js': 'export const = ;' }],
    ['a sibling is missing', { 'lib/index.js': NAMED, 'lib/heavy.js': null }],
    [
      'a sibling is a link loop',
      { 'lib/index.js': NAMED.replace('./heavy', './loop'), 'lib/loop.js': { link: 'lib/loop.js' } },
    ],
    [
      'a sibling is nested too deeply to parse',
      { 'lib/heavy.js': `export const heavy = ${'['.repeat(1e5)}${']'.repeat(1e5)};` },
    ],
    ['two stars give the name', { 'lib/heavy.js': 'export const add = 1;' }],
  ])('%s', (_, files) => {
    expect(importsOf(new Project(LIBRARY).write(files), IMPORT)).toEqual(['./lib']);
  });

  test('a sibling is unreadable, until it can be read', () => {
    const project = new Project({ ...LIBRARY, 'lib/index.js': NAMED });
    const { readFileSync } = fs;
    // Permissions do not stop root.
    const spy = jest.spyOn(builtins.fs, 'readFileSync').mockImplementation((file, ...rest) => {
      if (file === project.path('lib/heavy.js')) throw Object.assign(new Error('denied'), { code: 'EACCES' });
      return readFileSync(file, ...rest);
    });
    expect(importsOf(project, IMPORT)).toEqual(['./lib']);
    spy.mockRestore();
    fs.chmodSync(project.path('lib/heavy.js'), 0o644);
    expect(importsOf(project, IMPORT)).toEqual(['./lib/math']);
  });
});

test.each([
  ['a byte-order mark and a shebang', (text) => `\ufeff#!/usr/bin/env node\n${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['Latin-1 comments', (text) => Buffer.from(`// Größe é\n${text}/* ß */`, 'latin1')],
])('files with %s give the same result', (_, save) => {
  const project = new Project(Object.fromEntries(Object.entries(LIBRARY).map(([name, text]) => [name, save(text)])));
  expect(importsOf(project, IMPORT)).toEqual(['./lib/math']);
});

test('odd paths and names stay text under Jest', async () => {
  const folder = 'it\'s "$&" #1 */ 名前';
  const project = new Project({
    ...LIBRARY,
    [`${folder}/a\\b.js`]: 'const a = 1; export { a as "*/ \\" \\\\ $1", a as constructor };',
    'lib/index.js': `export * from ${JSON.stringify(`../${folder}/a\\b.js`)}; export * from './heavy';`,
    'a.test.js':
      'import { "*/ \\" \\\\ $1" as a, constructor as b } from "./lib"; test("values", () => expect([a, b]).toEqual([1, 1]));',
  });
  expectSuccess(await project.configureJest().jest());
  expect(project.loadedNames()).toEqual([]);
});

test.each([
  ['stars that lie far apart', (name) => `/* ${'Words. '.repeat(200)}*/ __exportStar(require('./${name}'), exports);`],
  [
    'copies through variables',
    (name) => `var _${name} = require('./${name}');\nvar ${name} = _${name}.${name};\nexports.${name} = ${name};`,
  ],
])('an installed barrel of %s is skipped', async (_, passOn) => {
  const names = range(60).map((i) => `m${i}`);
  const project = new Project({
    ...Object.fromEntries(names.map((name) => [`node_modules/kit/${name}.js`, `exports.${name} = loaded('${name}');`])),
    'node_modules/kit/package.json': '{ "name": "kit", "sideEffects": false }',
    'node_modules/kit/index.js': [
      'var __exportStar = (from, to) => Object.keys(from).forEach((key) => (to[key] = from[key]));',
      "Object.defineProperty(exports, '__esModule', { value: true });",
      ...names.map(passOn),
    ].join('\n'),
    'a.test.js': "import { m7 } from 'kit';\ntest('value', () => expect(m7).toBe('m7'));",
  }).configureJest();
  expectSuccess(await project.jest());
  expect(project.loadedNames()).toEqual(['m7']);
});

test('analysis runs none of the source', () => {
  const mark = "require('fs').writeFileSync(__dirname + '/ran', '');";
  const project = new Project({ ...LIBRARY, 'lib/heavy.js': `${mark} exports.heavy = 1;` });
  expect(importsOf(project, IMPORT)).toEqual(['./lib/math', './lib/heavy']);
  expect(fs.existsSync(project.path('lib/ran'))).toBe(false);
});

describe('within 512 MB', () => {
  const ORIGIN = 'export const add = 1;';

  test.each([
    ['stars', (next) => `export * from '${next}';`],
    ['names', (next) => `export { add } from '${next}';`],
  ])('a chain of 5,000 barrels of %s', async (_, line) => {
    const chain = range(5000).map((i) => [`b${i}.js`, line(`./b${i + 1}`)]);
    const project = new Project({ ...Object.fromEntries(chain), 'b5000.js': ORIGIN });
    expect((await compileApart(project, "import { add } from './b0';")).code).toBe('import { add } from "./b5000";');
    project.write({ 'a.test.js': "import { add } from './b0'; test('value', () => expect(add).toBe(1));" });
    expectSuccess(await project.configureJest().jest());
  });

  test('40 layers of stars that branch and rejoin', async () => {
    const layers = range(40).flatMap((i) =>
      ['a', 'b'].map((side) => [`${side}${i}.js`, `export * from './a${i + 1}'; export * from './b${i + 1}';`]),
    );
    const project = new Project({
      ...Object.fromEntries(layers),
      'a40.js': ORIGIN,
      'b40.js': "export { add } from './a40'; console.log();",
    });
    const { code } = await compileApart(project, "import { add } from './a0';");
    expect(code).toBe('import { add } from "./a40";\nimport "./b40";');
  });

  test('a barrel of 50,000 names', async () => {
    const project = new Project({
      'lib/index.js': range(50_000)
        .map((i) => `export { n${i} } from './m${i % 10}';`)
        .join('\n'),
      ...Object.fromEntries(
        range(10).map((m) => [
          `lib/m${m}.js`,
          range(5000)
            .map((i) => `export const n${i * 10 + m} = 1;`)
            .join('\n'),
        ]),
      ),
    });
    expect((await compileApart(project, "import { n49999 } from './lib';")).code).toBe(
      'import { n49999 } from "./lib/m9";',
    );
  });

  test('a 20 MB bundle as a sibling, which may have effects', async () => {
    const project = new Project({
      ...LIBRARY,
      'lib/index.js': NAMED,
      'lib/heavy.js': 'f(function(){return[1,2]});'.repeat(780_000),
    });
    expect((await compileApart(project, IMPORT)).code).toBe(IMPORT);
  });
});

describe('the cache', () => {
  const EXPECTED = 'import { a7 } from "kit/m7";';
  const CODE = "import { a7 } from 'kit';";
  const sleep = () => new Promise((done) => setTimeout(done, 50));
  const cacheFiles = ({ folder }) =>
    fs
      .readdirSync(path.join(folder, 'facts'), { recursive: true })
      .map((name) => path.join(folder, 'facts', name))
      .filter((file) => fs.statSync(file).isFile());
  async function install() {
    const project = new Project({
      'node_modules/kit/package.json': '{ "name": "kit", "version": "1.0.0" }',
      'node_modules/kit/index.js': range(1000)
        .map((i) => `export * from './m${i}';`)
        .join('\n'),
      ...Object.fromEntries(range(1000).map((i) => [`node_modules/kit/m${i}.js`, `export const a${i} = ${i};`])),
    });
    // A file that has only just been written is not trusted.
    await sleep();
    return project;
  }

  test('spares a warm start the files of a package, yet sees a patch and an upgrade', async () => {
    const project = await install();
    expect((await compileApart(project, CODE)).visits).toBeGreaterThan(1000);
    const warm = await compileApart(project, CODE);
    expect(warm.code).toBe(EXPECTED);
    expect(warm.visits).toBeLessThan(40);

    project.write({
      'node_modules/kit/index.js': `${project.read('node_modules/kit/index.js')}\nexport { a8 as a7 } from './m8';`,
    });
    expect((await compileApart(project, CODE)).code).toBe('import { a8 as a7 } from "kit/m8";');
    project.write({ 'node_modules/kit/m9.js': 'console.log();', 'patches/kit+1.0.0.patch': '' });
    expect((await compileApart(project, CODE)).code).toContain('import "kit/m9"');
    project.write({
      'node_modules/kit/m10.js': 'console.log();',
      'node_modules/kit/package.json': '{ "name": "kit", "version": "2.0.0" }',
    });
    expect((await compileApart(project, CODE)).code).toContain('import "kit/m10"');
  });

  test.each([
    ['cut short', (text) => text.slice(0, text.length / 2)],
    ['garbled into other valid JSON', (text) => text.replaceAll('a7', 'a0')],
    ['empty', () => ''],
  ])('gives the same output when it is %s', async (_, damage) => {
    const project = await install();
    await compileApart(project, CODE);
    expect(cacheFiles(project).length).toBeGreaterThan(0);
    for (const file of cacheFiles(project)) fs.writeFileSync(file, damage(fs.readFileSync(file, 'utf8')));
    expect((await compileApart(project, CODE)).code).toBe(EXPECTED);
  });

  test('gives the same output when it cannot be written', async () => {
    const project = await install();
    expect((await compileApart(project, CODE, { BARREL_BOOST_CACHE: project.path('package.json/cache') })).code).toBe(
      EXPECTED,
    );
  });

  test('of another version is not read', async () => {
    const project = await install();
    await compileApart(project, CODE);
    const [version] = fs.readdirSync(path.join(project.folder, 'facts'));
    expect(version).toContain(require('../package.json').version);
    fs.renameSync(path.join(project.folder, 'facts', version), path.join(project.folder, 'facts', '0.0.0'));
    expect(await compileApart(project, CODE)).toEqual({ code: EXPECTED, visits: expect.any(Number) });
    expect(fs.readdirSync(path.join(project.folder, 'facts'))).toContain(version);
  });

  test('gives the same output with eight writers, one of them killed as it writes', async () => {
    const project = (await install()).write({
      '../compile.js': COMPILE,
      '../die.js': `const fs = require('fs'); const write = fs.writeFileSync;
        fs.writeFileSync = (file, text) => { write(file, text.slice(0, 999)); process.kill(process.pid, 'SIGKILL'); };`,
    });
    const victim = spawn(process.execPath, ['-r', '../die.js', '../compile.js', CODE], {
      cwd: project.root,
      env: project.env({ BARREL_BOOST_CACHE: path.join(project.folder, 'facts') }),
    });
    const death = new Promise((resolve) => victim.on('close', (_, signal) => resolve(signal)));
    const results = await Promise.all(range(7).map(() => project.node(['../compile.js', CODE])));
    expect(['SIGKILL', null]).toContain(await death);
    expect(results.map(({ stdout }) => stdout.trim())).toEqual(range(7).map(() => EXPECTED));
    expect((await compileApart(project, CODE)).code).toBe(EXPECTED);
  });

  test('of conclusions about a large project sees each kind of edit', async () => {
    const project = new Project({
      ...LIBRARY,
      'lib/index.js': `${LIBRARY['lib/index.js']}${range(600)
        .map((i) => `export * from './m${i}';`)
        .join('\n')}`,
      ...Object.fromEntries(range(600).map((i) => [`lib/m${i}.js`, `export const a${i} = ${i};`])),
    }).configureJest();
    const loadedAfter = async (files) => {
      project.write(files);
      await sleep();
      expectSuccess(await project.jest());
      expect(cacheFiles(project).some((file) => file.includes('conclusions'))).toBe(true);
      return project.loadedNames();
    };
    expect(await loadedAfter({})).toEqual([]);
    expect(await loadedAfter({})).toEqual([]);
    expect(await loadedAfter({ 'lib/m5.js': "loaded('edited');" })).toEqual(['edited']);
    expect(await loadedAfter({ 'lib/m5.js': '' })).toEqual([]);
    expect(
      await loadedAfter({ 'lib/m6': "loaded('added');", 'lib/m7.js': null, 'lib/m7.ts': "loaded('renamed');" }),
    ).toEqual(['added', 'renamed']);
  });
});
