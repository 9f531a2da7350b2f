// To load a module with a side effect, we must know that the imports on the way to it are still there once compiled.
const { Project, expectSuccess } = require('../support/project');

/** Twenty modules that nothing reads. Each imports one with a side effect, which it uses in a function. */
function filesWith(extension, more) {
  const files = { 'a.test.js': "import { add } from './lib'; test('adds', () => expect(add(1, 2)).toBe(3));" };
  const lines = ['export const add = (a, b) => a + b;'];
  for (let i = 0; i < 20; i++) {
    lines.push(`export * from './user${i}';`);
    files[`lib/user${i}.${extension}`] = `import { v } from './effect${i}'; export const use${i} = () => v;`;
    files[`lib/effect${i}.${extension}`] = `loaded('effect${i}'); export const v = 1;`;
  }
  return { ...files, [`lib/index.${extension}`]: lines.join('\n'), ...more };
}

const LOG_COMPILES = `module.exports = () => ({
  pre: ({ opts }) => require('fs').appendFileSync('../loaded.log', 'compiled ' + opts.filename + '\\n'),
});`;

async function run(files, { plugins = [], ...setUp } = {}) {
  const project = new Project({ ...files, 'log.cjs': LOG_COMPILES });
  expectSuccess(
    await project.configureJest({ via: 'wrapper', babel: { plugins: ['./log.cjs', ...plugins] }, ...setUp }).jest(),
  );
  const names = project.loadedNames();
  return {
    effects: names.filter((name) => name.startsWith('effect')).length,
    compiledUsers: names.filter((name) => /^compiled .*user\d/.test(name)).length,
  };
}

test('once the compiler has been seen to keep such imports, no more files are compiled to tell', async () =>
  expect(await run(filesWith('js'))).toEqual({ effects: 20, compiledUsers: 8 }));

test('a compiler that makes imports lazy is asked about each', async () => {
  const lazy = [require.resolve('@babel/plugin-transform-modules-commonjs'), { lazy: ['./effect3', './effect19'] }];
  expect(await run(filesWith('js'), { plugins: [lazy] })).toEqual({ effects: 18, compiledUsers: 20 });
});

test('so is TypeScript about an import of a const enum', async () => {
  const files = filesWith('ts', {
    'lib/user19.ts': "import { Level } from './effect19'; export const use19 = () => Level.Low;",
    'lib/effect19.ts': "loaded('effect19'); export const enum Level { Low }",
  });
  expect(await run(files)).toMatchObject({ compiledUsers: 9 });
});
