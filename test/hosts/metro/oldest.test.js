// The oldest Metro and Expo that we support, and ours beside other wrappers of Metro's configuration.
const fs = require('node:fs');
const path = require('node:path');
const { Project, entry, expectSuccess } = require('../../support/project');
const { FILES, checkReloads } = require('../support/dev-server-checks');
const { MetroProject, execute } = require('../support/metro-project');

const MODULES = path.join(__dirname, '..', 'oldest', 'node_modules');

test('Metro 0.80 builds, and serves each edit behind a barrel', async () => {
  const project = new MetroProject(FILES, { home: path.join(__dirname, '..', 'oldest', 'metro-0.80') });
  await project.serve((address) => checkReloads(project, address));
  project.write({ 'screen.js': "import { a } from './lib'; log(a);" });
  expect(await project.build()).toMatchObject({ logged: ['one'], modules: ['index.js', 'lib/a.js', 'screen.js'] });
});

const OTHERS = `(config) => {
  config.transformer.babelTransformerPath = require.resolve('react-native-svg-transformer/expo');
  config.resolver.assetExts = config.resolver.assetExts.filter((ending) => ending !== 'svg');
  config.resolver.sourceExts.push('svg');
  const styled = require('nativewind/metro').withNativeWind(config, { input: './global.css', disableTypeScriptGeneration: true });
  return require('@sentry/react-native/metro').withSentryConfig(styled);
}`;

test.each([
  ['outermost', 'ours(others(config))'],
  ['innermost', 'others(ours(config))'],
])('Expo 52 builds with NativeWind, Sentry and the SVG transformer, and ours %s', async (_, wrapped) => {
  const babelConfig = (options) =>
    `module.exports = ${JSON.stringify({ presets: ['babel-preset-expo'], plugins: [[entry('plugin'), options]] })};`;
  const project = new Project({
    'index.js': "import { a, Icon } from './lib'; log([a, typeof Icon]);",
    'lib/index.js': "export * from './a'; export * from './b'; export { default as Icon } from './icon.svg';",
    'lib/a.js': "export const a = 'a';",
    'lib/b.js': "export const b = 'in an unused module';",
    'lib/icon.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    'stub.js': '',
    'global.css': '@tailwind utilities; .plain { color: red }',
    'tailwind.config.js': "module.exports = { content: ['./index.js'], presets: [require('nativewind/preset')] };",
    'babel.config.js': babelConfig({}),
    'package.json': JSON.stringify({ name: 'app', main: 'index.js', dependencies: { expo: '*' } }),
    'app.json': JSON.stringify({ expo: { name: 'app', slug: 'app' } }),
    'metro.config.js': `
      const config = require('expo/metro-config').getDefaultConfig(__dirname);
      config.watchFolders.push(${JSON.stringify(MODULES)});
      config.serializer.getModulesRunBeforeMainModule = () => [];
      config.resolver.resolveRequest = (context, name, platform) =>
        context.resolveRequest(context, name === 'react-native-svg' ? __dirname + '/stub.js' : name, platform);
      const ours = require(${JSON.stringify(entry('metro'))}).withBarrelBoost;
      const others = ${OTHERS};
      module.exports = ${wrapped};`,
  });
  fs.symlinkSync(MODULES, project.path('node_modules'), 'junction');
  const build = async () => {
    const env = { TMPDIR: project.folder, NODE_ENV: 'production', EXPO_OFFLINE: '1', EXPO_NO_TELEMETRY: '1' };
    const flags = '--platform android --dev false --minify false --max-workers 1 --entry-file index.js'.split(' ');
    const cli = path.join(MODULES, 'expo', 'bin', 'cli');
    const result = await project.node([cli, 'export:embed', ...flags, '--bundle-output', project.path('../out.js')], {
      env,
    });
    expectSuccess(result);
    expect(result.output).toContain('left out');
    expect(result.output).not.toContain('wrap metro.config.js');
    return project.read('../out.js');
  };
  const code = await build();
  expect(execute(code).logged).toEqual([['a', 'function']]);
  expect(code).not.toContain('in an unused module');
  project.write({ 'babel.config.js': babelConfig({ sideEffects: ['lib/b.js'] }) });
  expect(await build()).toContain('in an unused module');
});
