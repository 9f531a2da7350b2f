// The README's examples that need more than Jest and Babel. test/docs runs the others.
const { readBlocks } = require('../../docs/readme-examples');
const { PACKAGE } = require('../../support/project');
const { MetroProject } = require('../support/metro-project');
const { VitestProject } = require('../support/vitest-project');

const block = (file) => ({ [file]: readBlocks().find(({ title }) => title === `// ${file}`).text });
const FILES = {
  ...block('src/ui/index.js'),
  'src/ui/Button.js': "export const Button = () => 'button';",
  'src/ui/Chart.js': "export const Chart = () => 'chart';",
  'src/ui/dates.js': "export const formatDate = () => 'date';",
  'node_modules/babel-plugin-barrel-boost': { link: PACKAGE },
};

test("the README's vitest.config.mjs skips what a test does not use", async () => {
  const project = new VitestProject(4, {
    ...FILES,
    ...block('vitest.config.mjs'),
    'src/ui/Chart.js': 'export const Chart = /*#__PURE__*/ mustNotLoad();',
    'a.test.js': `import { expect, test } from 'vitest';
      import { Button } from './src/ui';
      test('renders', () => expect(Button()).toBe('button'));`,
  }).write({ 'vite.config.mjs': null });
  expect((await project.vitest()).files).toEqual({ 'a.test.js': '' });
});

test("the README's metro.config.js leaves out what an app does not use", async () => {
  const project = new MetroProject({ ...FILES, 'index.js': "import { Button } from './src/ui'; log(Button());" });
  // React Native's default configuration would bundle its runtime, so the tests' small one stands in for it.
  project.write({
    'small.config.js': project.read('metro.config.js').replace(/module\.exports = .*/, 'module.exports = config;'),
    'node_modules/@react-native/metro-config/index.js':
      "exports.getDefaultConfig = (root) => require(root + '/small.config.js');",
    ...block('metro.config.js'),
  });
  expect(await project.build()).toMatchObject({ logged: ['button'], modules: ['index.js', 'src/ui/Button.js'] });
});
