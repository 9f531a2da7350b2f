const fs = require('node:fs');
const path = require('node:path');
const { Project, entry, expectSuccess } = require('../../support/project');
const { effectCases } = require('../support/effect-cases');
const { execute } = require('../support/metro-project');

const MODULES = path.join(__dirname, '..', 'node_modules');

test("Expo's command line builds the same program from fewer modules, through its tsconfig paths", async () => {
  const cases = effectCases(6);
  const project = new Project({
    ...cases,
    'index.js': `${cases['index.js']} require('./aliased');`,
    'aliased.ts': "import { a } from '@/ui'; log(a);",
    'src/ui/index.ts': "export * from '@/ui/a'; export * from './b';",
    'src/ui/a.ts': "export const a: string = 'a';",
    'src/ui/b.ts': "export const a2 = 'in an unused module';",
    'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@/*': ['./src/*'] } } }),
    'package.json': JSON.stringify({ name: 'app', main: 'index.js', dependencies: { expo: '*' } }),
    'app.json': JSON.stringify({ expo: { name: 'app', slug: 'app' } }),
    'metro.config.js': `
      const config = require('expo/metro-config').getDefaultConfig(__dirname);
      config.watchFolders.push(${JSON.stringify(MODULES)});
      // Without React Native's start-up, the bundle runs anywhere.
      config.serializer.getModulesRunBeforeMainModule = () => [];
      const { withBarrelBoost } = require(${JSON.stringify(entry('metro'))});
      module.exports = process.env.PLAIN ? config : withBarrelBoost(config);`,
  });
  fs.symlinkSync(MODULES, project.path('node_modules'), 'junction');

  const build = async (PLAIN) => {
    const env = { PLAIN, TMPDIR: project.folder, NODE_ENV: 'production', EXPO_OFFLINE: '1', EXPO_NO_TELEMETRY: '1' };
    const flags = '--platform android --dev false --minify false --max-workers 2 --entry-file index.js'.split(' ');
    const cli = path.join(MODULES, 'expo', 'bin', 'cli');
    const result = await project.node([cli, 'export:embed', ...flags, '--bundle-output', '../out.js'], { env });
    expectSuccess(result);
    const code = project.read('../out.js');
    return { code, output: result.output, logged: execute(code).logged };
  };
  const [plain, ours] = [await build('1'), await build('')];
  expect(ours.logged).toEqual(plain.logged);
  expect(ours.logged.at(-1)).toBe('a');
  expect(plain.code).toContain('in an unused module');
  expect(ours.code).not.toMatch(/in an unused module|['"]unused['"]/);

  project.write({ 'src/ui/index.ts': "export { a2 as a } from './b';" });
  expect((await build('')).logged.at(-1)).toBe('in an unused module');

  // Expo leaves our worker's cache key out of its own, and compiles virtual files without it.
  const configure = (options) => {
    const config = { presets: ['expo/internal/babel-preset'], plugins: [[entry('plugin'), options]] };
    project.write({ 'babel.config.js': `module.exports = ${JSON.stringify(config)};` });
  };
  configure({});
  expect((await build('')).output).not.toContain('wrap metro.config.js');
  configure({ sideEffects: ['bare-import/lib/unused.js'] });
  expect((await build('')).code).toMatch(/['"]unused['"]/);
});
