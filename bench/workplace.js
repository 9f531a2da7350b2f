// Makes the projects that the benchmarks run, in bench/.work or in $BENCH_FOLDER.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const FOLDER = path.resolve(process.env.BENCH_FOLDER ?? path.join(__dirname, '.work'));
const entry = (name) => path.join(__dirname, '..', 'dist', 'entries', `${name}.js`);

/** Runs `create(folder)` unless an earlier run has finished doing so. */
function once(name, create) {
  const folder = path.join(FOLDER, name);
  const mark = path.join(folder, '.ready');
  if (!fs.existsSync(mark)) {
    console.error(`Preparing ${name}…`);
    fs.mkdirSync(folder, { recursive: true });
    create(folder);
    fs.writeFileSync(mark, '');
  }
  return folder;
}

const run = (command, args, cwd) => execFileSync(command, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] });

function install(name, packages) {
  return once(name, (folder) => {
    fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ private: true, dependencies: packages }));
    run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error'], folder);
  });
}

/** Jest, Babel, and the tools that we compare with. */
const tools = () =>
  install('tools', {
    '@babel/core': '7.28.4',
    '@babel/preset-env': '7.28.3',
    '@babel/plugin-transform-modules-commonjs': '7.27.1',
    '@swc/core': '1.13.5',
    '@swc/jest': '0.2.39',
    'babel-jest': '30.2.0',
    'babel-plugin-transform-barrels': '1.0.23',
    jest: '30.2.0',
    'metro-transform-plugins': '0.83.3',
  });

/** A project that a script in bench/projects writes, and that uses the tools. */
function generated(script, ...args) {
  return once([script, ...args].join('-'), (folder) => {
    run(process.execPath, [path.join(__dirname, 'projects', `${script}.js`), folder, ...args]);
    fs.symlinkSync(path.join(tools(), 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  });
}

/** A project that a shell script in bench/projects installs. */
const installed = (name, ...args) =>
  once([name, ...args].join('-'), (folder) =>
    run('bash', [path.join(__dirname, 'projects', `${name}.sh`), folder, ...args]),
  );

module.exports = { FOLDER, entry, generated, install, installed, tools };
