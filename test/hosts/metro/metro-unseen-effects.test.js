// Every case of unseen-effects.txt in a release bundle. One bundle holds them all, each in a folder of its own.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { special } = require('../../conformance/cases');
const { PRESETS, expectSuccess } = require('../../support/project');
const { MODULES } = require('../support/compilers');
const { MetroProject } = require('../support/metro-project');

const quote = JSON.stringify;
const CASES = special('unseen-effects').map((testCase) => ({ ...testCase, folder: path.basename(testCase.name) }));

/** The code that starts a case as Jest would: its set-up files, and then its test file. */
function starterOf({ folder, files, jest }) {
  const setUp = (jest.setupFiles ?? []).map((file) => file.replace('<rootDir>/', ''));
  const tests = Object.keys(files).filter((file) => /\.test\.[jt]s$/.test(file));
  const requires = [...setUp, ...tests].map((file) => `require(${quote(`./${folder}/${file}`)});`);
  return `${quote(folder)}() { ${requires.join(' ')} }`;
}

const FILES = {
  ...Object.fromEntries(
    CASES.flatMap(({ folder, files }) => Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text])),
  ),
  'index.js': `globalThis.cases = { ${CASES.map(starterOf).join(',\n')} };`,
  'babel.config.js': `module.exports = { presets: ${quote(PRESETS)} };`,
  // Several of the cases' libraries run only on Node. Their real files are resolved and analysed, and the bundle asks Node for them.
  'transformer.js': `
    const real = require(${quote(require.resolve('@react-native/metro-babel-transformer'))});
    exports.transform = ({ src, filename, ...rest }) => {
      const file = require('path').resolve(__dirname, filename);
      const isLibrary = file.startsWith(${quote(MODULES)});
      return real.transform({ src: isLibrary ? 'module.exports = nodeRequire(' + JSON.stringify(file) + ')' : src, filename, ...rest });
    };`,
};

/** The folders of the cases' libraries and of all that these depend on. Metro would take long to list every package. */
function libraryFolders() {
  const names = 'inversify inversify-binding-decorators mobx moment msw reflect-metadata sequelize typeorm yup';
  const folders = new Set(names.split(' ').map((name) => path.join(MODULES, name)));
  for (const folder of folders) {
    const manifest = path.join(folder, 'package.json');
    for (const name of Object.keys(JSON.parse(fs.readFileSync(manifest, 'utf8')).dependencies ?? {})) {
      const candidates = createRequire(manifest).resolve.paths(`${name}/package.json`);
      const found = candidates.map((modules) => path.join(modules, name)).find((one) => fs.existsSync(one));
      if (found?.startsWith(MODULES)) folders.add(found);
    }
  }
  return [...folders];
}

const CONFIG = `
  config.watchFolders.push(...${quote(libraryFolders())});
  config.transformer.babelTransformerPath = require.resolve('./transformer');
  Object.assign(config.resolver, {
    nodeModulesPaths: [${quote(MODULES)}],
    sourceExts: ['js', 'cjs', 'mjs', 'ts', 'json'],
    resolverMainFields: ['main'],
    unstable_conditionNames: ['node'],
    resolveRequest: (context, name, platform) =>
      require('module').isBuiltin(name) ? { type: 'empty' } : context.resolveRequest(context, name, platform),
  });`;

const project = new MetroProject(FILES, { more: CONFIG });
// The cases' own Babel plugins are found from here.
fs.symlinkSync(MODULES, path.join(project.folder, 'node_modules'), 'junction');

describe.each([
  ['in order', {}],
  ['with inline requires', { inline: true }],
])('%s', (_, job) => {
  let plain, ours;
  beforeAll(async () => {
    const run = async ({ code }) => {
      project.write({ '../bundle.js': code });
      const runner = require.resolve('../support/run-bundled-cases');
      const result = await project.node([runner, '../bundle.js', ...CASES.map(({ folder }) => folder)]);
      expectSuccess(result);
      return JSON.parse(result.stdout);
    };
    const bundles = await project.buildAll(
      [true, false].map((isPlain) => ({ ...job, plain: isPlain, isNative: true })),
    );
    plain = await run(bundles[0]);
    ours = await run(bundles[1]);
  });

  test.each(CASES)('$folder', ({ folder, skips }) => {
    expect(plain[folder].tests).toBeGreaterThan(0);
    // With inline requires a module loads when it is first used, and plain Metro itself fails a case that minds.
    if (!job.inline) expect(plain[folder].failures).toEqual([]);
    expect({ ...ours[folder], loaded: undefined }).toEqual({ ...plain[folder], loaded: undefined });
    expect(plain[folder].loaded).toEqual(expect.arrayContaining(skips));
    expect(ours[folder].loaded.filter((name) => skips.includes(name))).toEqual([]);
  });
});
