// npm run check:package: lints the packed package, and runs the README's examples in fresh projects.
// It installs from the tarball and from this repository's last commit, with npm and with pnpm.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { brokenLinksOf, pagesOf } = require('../test/docs/links');
const { runReadmeExamples } = require('../test/docs/readme-examples');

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

/** Installs the package into a fresh project, and runs those examples of the installed README that `only` chooses. */
function checkInstall([manager, command], kind, source, only) {
  const project = path.join(folder, `${manager}-${kind}`);
  // pnpm builds a package from git only if it is allowed by its URL and commit.
  const allowed = `${name}@${source}#${run(root, 'git', 'rev-parse', 'HEAD').trim()}`;
  const pnpm = kind === 'repository' ? { onlyBuiltDependencies: [allowed] } : undefined;
  fs.mkdirSync(project);
  fs.writeFileSync(path.join(project, 'package.json'), JSON.stringify({ scripts: { test: 'jest' }, pnpm }));
  run(project, ...command, '--save-dev', source, 'jest@30', '@babel/core@7', '@babel/preset-env@7');
  const installed = path.join(project, 'node_modules', name);
  for (const page of pagesOf(installed)) assert.deepEqual(brokenLinksOf(page), [], page);
  runReadmeExamples(project, { readme: path.join(installed, 'README.md'), only });
  console.log(`The README's examples work with ${manager}, from the ${kind}.`);
}

try {
  run(root, 'npm', 'pack', '--pack-destination', folder);
  const tarball = path.join(folder, fs.readdirSync(folder)[0]);
  run(root, 'npx', 'publint', 'run', '--strict', tarball);
  run(root, 'npx', 'attw', tarball);
  console.log('publint and attw are clean.');
  const npm = ['npm', ['npm', 'install', '--no-audit', '--no-fund']];
  const pnpm = ['pnpm', ['npx', '--yes', 'pnpm@10', 'add']];
  const repository = `git+${pathToFileURL(root)}`;
  checkInstall(npm, 'tarball', tarball);
  // The other installs differ in how the package is built and where it lies, which only the set-up meets.
  checkInstall(npm, 'repository', repository, '.config.js');
  checkInstall(pnpm, 'tarball', tarball, '.config.js');
  checkInstall(pnpm, 'repository', repository, 'init');
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
