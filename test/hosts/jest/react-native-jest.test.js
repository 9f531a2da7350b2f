const fs = require('node:fs');
const path = require('node:path');
const { appFiles } = require('../../../bench/metro/app');
const { Project, entry, expectSuccess } = require('../../support/project');

const MODULES = path.join(__dirname, '..', 'node_modules');

const COMPONENT_TEST = `
  import { act, create } from 'react-test-renderer';
  import App from './src/App';

  jest.mock('react-native-safe-area-context', () => require('react-native-safe-area-context/jest/mock').default);
  jest.useFakeTimers();

  test('postponing moves every task by a day', async () => {
    let app;
    await act(() => void (app = create(<App />)));
    const tasks = () => JSON.stringify(app.toJSON()).match(/[A-Z][a-z ]+, \\d+ Jan/g);
    expect(tasks()).toEqual(['Buy bread, 1 Jan', 'Water plants, 3 Jan', 'Send report, 2 Jan']);
    await act(() => app.root.findByProps({ testID: 'postpone' }).props.onPress());
    expect(tasks()).toEqual(['Buy bread, 2 Jan', 'Water plants, 4 Jan', 'Send report, 3 Jan']);
  });`;

test("the benchmark's app passes a component test under React Native's Jest preset", async () => {
  const files = appFiles(false);
  const project = new Project({
    ...files,
    'App.test.js': COMPONENT_TEST,
    'src/components/Widget1.tsx': `${files['src/components/Widget1.tsx']}\nexport const probe = loaded('Widget1');`,
    'src/components/Widget0.tsx': `${files['src/components/Widget0.tsx']}\nexport const probe = loaded('Widget0');`,
    'probe.js': "globalThis.loaded = (name) => require('fs').appendFileSync('../loaded.log', name + '\\n');",
    'babel.config.js': `module.exports = ${JSON.stringify({
      presets: ['module:@react-native/babel-preset'],
      plugins: [entry('plugin')],
    })};`,
    'jest.config.js': `module.exports = ${JSON.stringify({
      preset: '@react-native/jest-preset',
      setupFiles: ['<rootDir>/probe.js'],
      cacheDirectory: '<rootDir>/../cache',
      testTimeout: 200_000,
      transformIgnorePatterns: ['node_modules/(?!(@?react-native[^/]*|lodash-es)/)'],
    })};`,
  });
  fs.symlinkSync(MODULES, project.path('node_modules'), 'junction');
  const result = await project.node([path.join(MODULES, 'jest', 'bin', 'jest.js'), '--runInBand']);
  expectSuccess(result);
  expect(result.output).toMatch(/Tests: +1 passed/);
  expect(project.loadedNames()).toEqual(['Widget0']);
});
