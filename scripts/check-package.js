// npm run check:package: lints the packed package, and follows the README's set-up in fresh projects.
// It installs from the tarball and from this repository's last commit, with npm and with pnpm.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

const root = path.join(__dirname, '..');
const { name } = require('../package.json');
const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-install-')));

// A nested npm must not take on the settings of the one that runs this script.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^npm_(config_local|config_loglevel|package|lifecycle)/.test(key)),
);

function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')} failed in ${cwd}:\n${error.stdout}${error.stderr}`, { cause: error });
  }
}

/** The README's code block that starts with a comment naming `file`. */
function snippet(file) {
  const block = fs
    .readFileSync(path.join(root, 'README.md'), 'utf8')
    .split('```')
    .find((text) => text.startsWith(`js\n// ${file}`));
  assert.ok(block, `README.md has no snippet for ${file}`);
  return block.slice('js\n'.length);
}

const PLAIN_BABEL = "module.exports = { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] };";
const FILES = {
  'lib/index.js': "export * from './add';\nexport * from './heavy';",
  'lib/add.js': 'export const add = (a, b) => a + b;',
  'lib/heavy.js': 'export const heavy = 1;',
  'a.test.js': `import { add } from './lib';
    test('adds', () => expect(add(1, 2)).toBe(3));
    test('skips', () => expect(require.resolve('./lib/heavy') in require.cache).toBe(false));`,
};

function checkInstall(manager, kind, source) {
  const project = path.join(folder, `${manager[0]}-${kind}`);
  const write = (files) => {
    for (const [file, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(project, file)), { recursive: true });
      fs.writeFileSync(path.join(project, file), text);
    }
  };
  // pnpm builds a package from git only if it is allowed by its URL and commit.
  const allowed = `${name}@${source}#${run(root, 'git', 'rev-parse', 'HEAD').trim()}`;
  const pnpm = kind === 'repository' ? { onlyBuiltDependencies: [allowed] } : undefined;
  write({ ...FILES, 'package.json': JSON.stringify({ private: true, pnpm }) });
  run(project, ...manager[1], '--save-dev', source, 'jest@30', '@babel/core@7', '@babel/preset-env@7');
  const bin = (command, ...args) => run(project, path.join(project, 'node_modules', '.bin', command), ...args);
  const setUps = [
    { 'jest.config.js': snippet('jest.config.js'), 'babel.config.js': PLAIN_BABEL },
    { 'jest.config.js': "module.exports = { runner: 'babel-plugin-barrel-boost/runner' };" },
    { 'jest.config.js': "module.exports = { transform: { '\\\\.js$': 'babel-plugin-barrel-boost/transformer' } };" },
    { 'jest.config.js': 'module.exports = {};', 'babel.config.js': snippet('babel.config.js') },
  ];
  for (const files of kind === 'tarball' ? setUps : setUps.slice(0, 1)) {
    write(files);
    for (const cache of ['cold', 'warm']) {
      assert.equal(JSON.parse(bin('jest', '--json', '--cacheDirectory=.cache')).numPassedTests, 2, cache);
    }
  }
  // The last set-up is the plugin for the tarball, and the wrapper for the repository.
  const explanation = kind === 'tarball' ? /lib\/add\.js/ : /waits until it is read/;
  assert.match(bin('barrel-boost', 'explain', 'a.test.js'), explanation);
  console.log(`The set-up works with ${manager[0]}, from the ${kind}.`);
}

try {
  run(root, 'npm', 'pack', '--pack-destination', folder);
  const tarball = path.join(folder, fs.readdirSync(folder)[0]);
  run(root, 'npx', 'publint', 'run', '--strict', tarball);
  run(root, 'npx', 'attw', tarball);
  console.log('publint and attw are clean.');
  for (const manager of [
    ['npm', ['npm', 'install']],
    ['pnpm', ['npx', '--yes', 'pnpm@10', 'add']],
  ]) {
    checkInstall(manager, 'tarball', tarball);
    checkInstall(manager, 'repository', `git+${pathToFileURL(root)}`);
  }
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
