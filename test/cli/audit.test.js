const { CliProject, LIBRARY, lines } = require('./support');

const APP = {
  ...LIBRARY,
  'a.js': lines('// a', "import { add } from './lib';"),
  'b.js': lines("import { greet } from './lib';"),
  'c.js': lines("export * as lib from './lib';"),
};

test('ranks barrels, and lists each import as it is and as it should be', async () => {
  const { code, stdout } = await new CliProject(APP).run('audit');
  expect(code).toBe(0);
  expect(stdout).toBe(
    lines(
      'Barrels, by the needless modules that they cost their importers',
      '  needless   imports     loads  barrel',
      '         7         3         5  lib/index.js',
      '',
      'Imports that can be direct',
      '  a.js:2 (4 needless modules)',
      "    - import { add } from './lib';",
      "    + import { add } from './lib/math';",
      '  b.js:1 (3 needless modules)',
      "    - import { greet } from './lib';",
      "    + import greet from './lib/greet';",
      '',
      'Imports that stay',
      '  kept: the module is used as a whole',
      '  hint: import the names that are used',
      '    c.js:1: "./lib"',
      '',
      '3 barrel imports in 8 files, costing 7 needless modules. 2 can be made direct. "barrel-boost fix" does that.',
    ),
  );
});

test('--check fails until fix has run', async () => {
  const project = new CliProject(APP);
  expect((await project.run('audit', '--check')).code).toBe(1);
  await project.run('fix', '--write');
  expect((await project.run('audit', '--check')).code).toBe(0);
});

test('calls out ambiguous names, cycles and effects', async () => {
  const report = await new CliProject({
    ...APP,
    'lib/weight.js': 'setUp(); export const weight = 1;',
    'clash/index.js': "export * from './x'; export * from './y';",
    'clash/x.js': 'export const same = 1;',
    'clash/y.js': 'export const same = 2;',
    'loop/index.js': "export * from './p'; export * from './q';",
    'loop/p.js': 'export const p = 1;',
    'loop/q.js': "import { p } from '.'; export const q = () => p;",
  }).json('audit');
  expect(report).toMatchObject({ version: 1, command: 'audit', summary: { imports: 4, fixable: 3 } });
  expect(report.ambiguous).toEqual([{ barrel: 'clash/index.js', name: 'same', sources: ['clash/x.js', 'clash/y.js'] }]);
  expect(report.cycles).toEqual([{ modules: 2, path: ['loop/index.js', 'loop/q.js', 'loop/index.js'] }]);
  expect(report.effects).toEqual([{ file: 'lib/weight.js', why: 'has a call on line 1', imports: 2, modules: 1 }]);
  expect(report.imports[0]).toEqual({
    file: 'a.js',
    line: 2,
    source: './lib',
    barrel: 'lib/index.js',
    text: "import { add } from './lib';",
    needlessModules: 3,
    replacement: "import { add } from './lib/math';\nimport './lib/weight';",
  });
});

test('odd paths stay text in Markdown and on a terminal', async () => {
  const project = new CliProject({
    'a|<b>/index.js': "export * from './```$1'; export * from './y';",
    'a|<b>/```$1.js': 'export const x = 1;',
    'a|<b>/y.js': 'export const y = 1;',
    '`@日本\x1b[2J.js': "import { x } from './a|<b>';",
  });
  const { stdout } = await project.run('audit', '--format', 'markdown');
  expect(stdout).toContain('| <code>a&#124;&#60;b&#62;/index.js</code> | 2 | 1 | 3 |');
  expect(stdout).toContain(
    lines(
      '- `` `@日本\\x1b[2J.js:1 `` (2 needless modules)',
      '  ````diff',
      "  - import { x } from './a|<b>';",
      "  + import { x } from './a|<b>/```$1';",
      '  ````',
    ),
  );
  expect((await project.run('audit')).stdout).toContain('  `@日本\\x1b[2J.js:1 ');
});

test('--limit keeps the costliest', async () => {
  const { stdout } = await new CliProject({ ...APP, '0.js': APP['b.js'] }).run('audit', '--limit', '1');
  expect(stdout).toMatch(/can be direct\n {2}a\.js:2 .*\n.*\n.*\n {2}and 2 more\n/);
});

test('a project that is large enough to be read on two threads gives the same figures cold and warm', async () => {
  const names = Array.from({ length: 600 }, (_, i) => `m${i}`);
  const project = new CliProject({
    ...Object.fromEntries(names.map((name) => [`lib/${name}.js`, `export const ${name} = 1;`])),
    'lib/index.js': lines(...names.map((name) => `export * from './${name}';`)),
    'a.js': "import { m0, m599 } from './lib';",
  });
  const summary = { files: 602, imports: 1, fixable: 1, needlessModules: 599 };
  expect((await project.json('audit')).summary).toEqual(summary);
  expect((await project.json('audit')).summary).toEqual(summary);
});

test('warns of paths that lead nowhere, which may hide barrels', async () => {
  const { warnings } = await new CliProject({ ...LIBRARY, 'a.js': "import { add } from '@/lib';" }).json('audit');
  expect(warnings).toEqual([expect.stringContaining('1 import path could not be resolved, such as "@/lib" in a.js.')]);
});

test('gives up at once on a chain that is past the limit', async () => {
  const chain = Array.from({ length: 103 }, (_, i) => [`b${i}.js`, `export { a } from './b${i + 1}';`]);
  const { imports } = await new CliProject({ ...Object.fromEntries(chain), 'b103.js': 'export let a;' }).json('audit');
  expect(imports.filter(({ reason }) => reason).map(({ file, reason }) => [file, reason.code])).toEqual([
    ['b0.js', 'depth'],
    ['b1.js', 'depth'],
  ]);
});

test('the list of barrels says when it is cut, and --limit governs it', async () => {
  const files = Array.from({ length: 12 }, (_, i) => ({
    [`b${i}/index.js`]: "export * from './a';",
    [`b${i}/a.js`]: 'export const a = 1;',
    [`use${i}.js`]: `import { a } from './b${i}';`,
  }));
  const project = new CliProject(Object.assign({}, ...files));
  const listed = async (...args) => (await project.run('audit', ...args)).stdout.split('\n\n')[0];
  expect(await listed()).toContain('and 2 more of 12 barrels; --limit 12 lists them all');
  expect((await listed('--limit', '12')).match(/index\.js/g)).toHaveLength(12);
  expect((await listed('--limit', '3')).match(/index\.js/g)).toHaveLength(3);
});

test('a long report gives way to one screen, with the changes that would save the most', async () => {
  const users = Array.from({ length: 30 }, (_, i) => [`use${i}.js`, APP['a.js']]);
  const project = new CliProject({ ...APP, ...Object.fromEntries(users) });
  expect((await project.run('audit')).stdout).toBe(
    lines(
      'Barrels, by the needless modules that they cost their importers',
      '  needless   imports     loads  barrel',
      '       127        33         5  lib/index.js',
      '',
      'The changes that would save the most',
      '  32 imports, 127 needless modules: run "barrel-boost fix"',
      '  1 import, 0 needless modules, as at c.js:1',
      '    kept: the module is used as a whole',
      '    hint: import the names that are used',
      '',
      '33 barrel imports in 38 files, costing 127 needless modules. 32 can be made direct.',
      'Pass --all to list 33 imports.',
    ),
  );
  expect((await project.run('audit', '--all')).stdout.match(/^ +\+ import/gm)).toHaveLength(32);
});
