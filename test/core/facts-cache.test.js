const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { LIBRARY } = require('../support/library');
const { Project, expectSuccess } = require('../support/project');
const { COMPILE, compileApart } = require('../support/compile-apart');

const range = (length) => Array.from({ length }, (_, i) => i);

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
    expect(version).toContain(require('../../package.json').version);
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
