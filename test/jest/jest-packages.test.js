// Yarn PnP, and pnpm with hoist=false, let a package find only what it declares. This is pnpm's layout.
const path = require('node:path');
const { PACKAGE, Project } = require('../support/project');

const DEPENDENCIES = {
  jest: ['jest-cli', '@jest/core'],
  'jest-cli': ['@jest/core', 'jest-config'],
  '@jest/core': ['jest-config', 'jest-runner', 'jest-snapshot', '@jest/transform'],
  'jest-config': ['jest-runner', 'babel-jest', '@jest/test-sequencer', '@babel/core'],
};
const NAMES = [...new Set(Object.entries(DEPENDENCIES).flat(2))];
const modulesOf = (name) => `store/${name.replace('/', '+')}/node_modules`;

test.each([
  ['before Jest has loaded', ''],
  ['inside a running Jest', `require('./${modulesOf('@jest/core')}/@jest/core');`],
])("each of Jest's packages is found through one that declares it, %s", async (_, prelude) => {
  const project = new Project({ 'node_modules/jest': { link: `${modulesOf('jest')}/jest` } });
  for (const name of NAMES) {
    const links = (DEPENDENCIES[name] ?? []).map((one) => [
      `${modulesOf(name)}/${one}`,
      { link: `${modulesOf(one)}/${one}` },
    ]);
    project.write({
      [`${modulesOf(name)}/${name}/package.json`]: '{ "main": "build/index.js" }',
      [`${modulesOf(name)}/${name}/build/index.js`]: '',
      ...Object.fromEntries(links),
    });
  }
  const program = `${prelude}
    const { resolveFromJest } = require(${JSON.stringify(path.join(PACKAGE, 'dist', 'jest', 'resolve', 'jest-packages'))});
    console.log(JSON.stringify(${JSON.stringify(NAMES)}.map((name) => resolveFromJest(name, process.cwd()))));`;
  const { output } = await project.node(['-e', program]);
  expect(JSON.parse(output)).toEqual(NAMES.map((name) => project.path(`${modulesOf(name)}/${name}/build/index.js`)));
});

test('a command line from ps keeps a path or a JSON object with spaces as one argument', () => {
  const { splitUnquoted } = require('../../dist/jest/config/arguments');
  const config = new Project({ 'my apps/jest.config.js': '' }).path('my apps/jest.config.js');
  const args = ['jest', '--config', config, 'a.test.js', `--rootDir=${config}`, '--globals', '{"a": 1}', 'b', '-i'];
  expect(splitUnquoted(`${args.join(' ')}\n`)).toEqual(args);
});
