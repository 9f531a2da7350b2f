// A library is built as written, with the plugin, and after `fix`. Each is packed, installed and run, and all must agree.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { Project, entry } = require('../../support/project');
const { MODULES } = require('../support/compilers');

const json = JSON.stringify;
const VARIANTS = ['plain', 'plugin', 'fix'];

/** The files of a package, in an ES and a CommonJS build. Each value says which build made it. */
function twoBuilds(folder, modules) {
  return Object.entries(modules).flatMap(([name, reexports]) => {
    const own = path.posix.basename(name);
    const es = reexports?.map(([one, from]) => `export { ${one} } from '${from}';`) ?? [
      `export const ${own} = ['es'];`,
    ];
    const cjs = reexports?.map(([one, from]) => `exports.${one} = require('${from}').${one};`) ?? [
      `exports.${own} = ['cjs'];`,
    ];
    return [
      [`${folder}/es/${name}.js`, es.join('\n')],
      [`${folder}/es/package.json`, '{ "type": "module" }'],
      [`${folder}/cjs/${name}.js`, cjs.join('\n')],
    ];
  });
}

const both = (name) => ({ import: `./es/${name}.js`, require: `./cjs/${name}.js` });
const project = new Project();
const tarball = (name) => `file:${project.path(`${name}-1.0.0.tgz`)}`;
const manifest = (name, more) => [
  `${name}/package.json`,
  json({ name, version: '1.0.0', sideEffects: false, ...more }),
];
const dependencies = Object.fromEntries(['kit', 'old', 'front'].map((name) => [name, tarball(name)]));

const DEPENDENCIES = [
  // It offers a barrel on the way to the button, and not the button's own file.
  manifest('kit', { exports: { '.': both('index'), './button': both('button/index') } }),
  ...twoBuilds('kit', {
    index: [
      ['Button', './button/index.js'],
      ['Card', './Card.js'],
    ],
    'button/index': [['Button', './Button.js']],
    'button/Button': null,
    Card: null,
  }),
  // No path into it leads to the build that each tool takes.
  manifest('old', { main: 'cjs/index.js', module: 'es/index.js' }),
  ...twoBuilds('old', { index: [['Table', './Table.js']], Table: null }),
  // It passes on a package that the library does not declare.
  manifest('front', { exports: both('index'), dependencies: { inner: tarball('inner') } }),
  ...twoBuilds('front', { index: [['size', 'inner']] }),
  manifest('inner', { exports: both('size') }),
  ...twoBuilds('inner', { size: null }),
];

const library = (variant) => [
  manifest(variant, {
    sideEffects: undefined,
    files: ['build'],
    exports: { import: './build/es/index.js', require: './build/cjs/index.js' },
    dependencies,
  }),
  [`${variant}/build/es/package.json`, '{ "type": "module" }'],
  [
    `${variant}/src/index.js`,
    `import { Button } from 'kit';
    import { Table } from 'old';
    import { size } from 'front';
    import { add } from './lib/index.js';
    export const used = { Button, Table, size, sum: add(1, 2) };`,
  ],
  [`${variant}/src/lib/index.js`, "export * from './add.js'; export * from './track.js'; export * from './chart.js';"],
  [`${variant}/src/lib/add.js`, 'export const add = (a, b) => a + b;'],
  [`${variant}/src/lib/track.js`, 'globalThis.isTracked = true; export const track = 1;'],
  [`${variant}/src/lib/chart.js`, "export const chart = 'an unused chart';"],
];

/** An application that uses the library's dependencies too, and counts the copies of each. */
function application(variant, isModule) {
  const take = (name, from) =>
    isModule ? `import { ${name} } from '${from}';` : `const { ${name} } = require('${from}');`;
  return `${take('used', variant)} ${take('Button', 'kit')} ${take('Table', 'old')} ${take('size', 'front')}
    const copies = Object.entries({ Button, Table, size }).map(([name, own]) => new Set([own, used[name]]).size);
    console.log(JSON.stringify({ used, copies, isTracked: globalThis.isTracked }));`;
}

// A nested npm must not take on the settings of the one that runs the tests.
const env = Object.fromEntries(Object.entries(project.env()).filter(([key]) => !/^npm_/i.test(key)));
const run = (folder, program, ...args) =>
  execFileSync(program, args, { cwd: project.path(folder), env, encoding: 'utf8', stdio: 'pipe' });
const bin = (name) => path.join(MODULES, '.bin', name);
const pack = (names) => run('.', 'npm', 'pack', '--silent', ...names.map((name) => `./${name}`));

beforeAll(() => {
  project.write(Object.fromEntries([...DEPENDENCIES, ...VARIANTS.flatMap(library)]));
  pack(['kit', 'old', 'front', 'inner']);
  // The libraries are built where npm has put every package in sight.
  project.write({ 'package.json': json({ private: true, dependencies }) });
  run('.', 'npm', 'install', '--offline', '--no-audit', '--no-fund');
  run('fix', process.execPath, entry('cli'), 'fix', '--write', '--no-config', 'src');
  for (const variant of VARIANTS) {
    const ours = variant === 'plugin' ? [entry('plugin')] : [];
    const builds = { es: ours, cjs: [...ours, path.join(MODULES, '@babel/plugin-transform-modules-commonjs')] };
    for (const [build, plugins] of Object.entries(builds)) {
      project.write({ [`${variant}/babel.config.json`]: json({ plugins }) });
      run(variant, bin('babel'), 'src', '-d', `build/${build}`);
    }
  }
  pack(VARIANTS);
});

test.each(['plugin', 'fix'])('the library that is built with %s has direct imports where a path lasts', (variant) => {
  const sources = project.read(`${variant}/build/es/index.js`).match(/(?<=(from|import) ['"])[^'"]+/g);
  expect(sources).toEqual(['kit/button', 'old', 'front', './lib/add.js', './lib/track.js']);
});

test.each([
  ['npm', ['npm', 'install', '--offline', '--no-audit', '--no-fund', '--install-strategy=nested']],
  ['pnpm', [bin('pnpm'), 'install', '--offline', '--config.hoist=false', '--store-dir=.store']],
])('installed by %s, each library gives the same values and copies, in Node and bundled', (manager, install) => {
  // The folder is outside the one where the libraries were built, so it sees none of its packages.
  const folder = `../${manager}`;
  const libraries = Object.fromEntries(VARIANTS.map((variant) => [variant, tarball(variant)]));
  project.write({
    [`${folder}/package.json`]: json({ private: true, dependencies: { ...dependencies, ...libraries } }),
  });
  run(folder, ...install);

  const outcomesOf = (variant) =>
    ['mjs', 'cjs'].flatMap((ending) => {
      const file = `${variant}.${ending}`;
      project.write({ [`${folder}/${file}`]: application(variant, ending === 'mjs') });
      run(folder, bin('esbuild'), file, '--bundle', '--outfile=bundle.js');
      expect(project.read(`${folder}/bundle.js`).includes('an unused chart')).toBe(
        variant === 'plain' && ending === 'cjs',
      );
      return [file, 'bundle.js'].map((one) => JSON.parse(run(folder, process.execPath, one)));
    });
  const expected = outcomesOf('plain');
  expect(expected[0]).toMatchObject({ used: { sum: 3 }, copies: [1, 1, 1], isTracked: true });
  expect(outcomesOf('plugin')).toEqual(expected);
  expect(outcomesOf('fix')).toEqual(expected);
});
