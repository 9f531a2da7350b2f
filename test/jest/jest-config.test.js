// The babel.config entry under stock babel-jest finds the Jest configuration. Only the mapper leads to the barrel.
const { LIBRARY } = require('../support/library');
const { Project, expectSuccess } = require('../support/project');

function setUp(filesFor) {
  const project = new Project({
    ...LIBRARY,
    'app.js': LIBRARY['app.js'].replace('./lib', '@lib'),
    'b.test.js': LIBRARY['a.test.js'],
  });
  project.configureJest({ via: 'plugin', jest: { moduleNameMapper: { '^@lib$': '<rootDir>/lib' } } });
  const json = project.read('jest.config.cjs').replace(/^module.exports = |;\n$/g, '');
  return project.write({ 'jest.config.cjs': null, ...filesFor(json) });
}

const withKeys = (json, keys) => JSON.stringify({ ...JSON.parse(json), ...keys });

test.each(
  [
    ['package.json', (json) => ({ 'package.json': `{ "jest": ${json} }` })],
    [
      'jest.config.js, as an async function',
      (json) => ({ 'jest.config.js': `module.exports = async () => (${json});` }),
    ],
    ['jest.config.mjs', (json) => ({ 'jest.config.mjs': `console.log('noise');\nexport default ${json};` })],
    ['jest.config.json', (json) => ({ 'jest.config.json': json })],
    [
      'jest.config.ts',
      (json) => ({
        'jest.config.ts': `const config: object = ${json};\nexport default config;`,
        'tsconfig.json': '{ "ts-node": { "transpileOnly": true }, "compilerOptions": { "ignoreDeprecations": "6.0" } }',
      }),
    ],
    [
      'a preset',
      (json) => ({ 'jest.config.json': '{ "preset": "./preset/jest-preset.json" }', 'preset/jest-preset.json': json }),
    ],
    ['projects', (json) => ({ 'jest.config.json': `{ "projects": [${json}, { "rootDir": "<rootDir>/lib" }] }` })],
    [
      '--config',
      (json) => ({ 'jest.config.json': '{}', 'config/unit.json': withKeys(json, { rootDir: '..' }) }),
      ['-i', '--config', 'config/unit.json'],
    ],
    [
      '--config, from a worker',
      (json) => ({ 'jest.config.json': '{}', 'config/unit.json': withKeys(json, { rootDir: '..' }) }),
      ['--config=config/unit.json', '--workerIdleMemoryLimit=1G', '--maxWorkers=2'],
    ],
  ].map(([name, files, args]) => ({ name, files, args })),
)('in $name', async ({ files, args }) => {
  const project = setUp(files);
  expectSuccess(await project.jest(args));
  expectSuccess(await project.jest(args));
  expect(project.loadedNames()).toEqual([]);
});

test('it is read again when a file or a variable that it reads has changed', async () => {
  const project = setUp((json) => ({
    'jest.config.js': `module.exports = { ...${json}, moduleNameMapper: { '^@lib$': process.env.TARGET ?? require('./target.json') } };`,
    'target.json': '"<rootDir>/lib"',
    'two.js': "export * from './lib';",
    'three.js': "export * from './lib';",
  }));
  expectSuccess(await project.jest());
  expectSuccess(await project.write({ 'target.json': '"<rootDir>/two"' }).jest());
  expectSuccess(await project.jest(undefined, { env: { TARGET: '<rootDir>/three' } }));
  expect(project.loadedNames()).toEqual([]);
});

test('globalSetup, which runs outside any sandbox, works as written', async () => {
  const project = new Project({
    ...LIBRARY,
    'lib/heavy.js': 'export const heavy = 1;',
    'setup.js': "import { add } from './lib';\nexport default () => { process.env.SUM = add(1, 2); };",
    'a.test.js': "test('value', () => expect(process.env.SUM).toBe('3'));",
  });
  expectSuccess(await project.configureJest({ jest: { globalSetup: '<rootDir>/setup.js' } }).jest());
});
