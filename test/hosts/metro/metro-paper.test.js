const fs = require('node:fs');
const path = require('node:path');
const { entry } = require('../../support/project');
const { HOSTS, MetroProject } = require('../support/metro-project');
const { runNative } = require('../support/run-native');

const MODULES = path.join(HOSTS, 'node_modules');

const FILES = {
  'index.js': `
    import { create } from 'react-test-renderer';
    import { Badge, MD3DarkTheme, ThemeProvider } from 'react-native-paper';
    import { Badge as OtherBadge, Widget } from 'widget';
    const app = create(<ThemeProvider theme={MD3DarkTheme}><Badge>1</Badge><Widget /></ThemeProvider>);
    setTimeout(() => report({ screen: app.toJSON(), isOneCopy: Badge === OtherBadge }), 200);`,
  'node_modules/widget/package.json': '{ "name": "widget" }',
  'node_modules/widget/index.js': `
    import { Badge } from 'react-native-paper';
    export { Badge };
    export const Widget = () => <Badge>2</Badge>;`,
  'metro.config.js': `
    const { getDefaultConfig, mergeConfig } = require(${JSON.stringify(require.resolve('@react-native/metro-config'))});
    const config = mergeConfig(getDefaultConfig(__dirname), {
      watchFolders: [${JSON.stringify(MODULES)}],
      maxWorkers: 1,
      resolver: { useWatchman: false, nodeModulesPaths: [${JSON.stringify(MODULES)}] },
      transformer: { assetRegistryPath: __dirname + '/asset-registry.js' },
    });
    config.serializer.getModulesRunBeforeMainModule = config.serializer.getPolyfills = () => [];
    module.exports = process.env.PLAIN ? config : require(${JSON.stringify(entry('metro'))}).withBarrelBoost(config);`,
};

test('react-native-paper, installed twice and beside its own Babel plugin, renders what it did', async () => {
  // Only the app's own files get the plugin, so both kinds of import are in one bundle.
  const project = new MetroProject(FILES);
  const paperPlugin = JSON.stringify(path.join(MODULES, 'react-native-paper', 'babel.js'));
  project.write({
    'babel.config.js': `module.exports = {
      presets: [${JSON.stringify(require.resolve('@react-native/babel-preset'))}],
      overrides: [{ test: __dirname + '/index.js', plugins: [${paperPlugin}] }],
    };`,
  });
  const copy = 'node_modules/widget/node_modules/react-native-paper';
  for (const part of ['package.json', 'src']) {
    fs.cpSync(path.join(MODULES, 'react-native-paper', part), project.path(`${copy}/${part}`), { recursive: true });
  }

  const [plain, ours] = await project.buildAll([{ plain: true }, {}].map((job) => ({ ...job, isNative: true })));
  const expected = await runNative(plain.code);
  expect(expected).toMatchObject({ isOneCopy: false, screen: [{ children: ['1'] }, { children: ['2'] }] });
  expect(await runNative(ours.code)).toEqual(expected);
  expect(ours.modules).toContain(`${copy}/src/components/Badge.tsx`);
  expect(ours.modules.length).toBeLessThan(plain.modules.length / 4);
  expect(plain.modules).toEqual(expect.arrayContaining(ours.modules));
});
