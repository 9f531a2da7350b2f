// The cases of test/conformance/scripts. Each is some files and a `-- script --`, which Bash runs in the case's folder, with
// this package and the tools of test/hosts/compilers installed. Any command that fails makes the case fail.
//
//   control COMMAND             what must hold without us; if it fails, the case proves nothing
//   prints TEXT COMMAND         the command's output is this text
//   fails COMMAND               the command exits with a failure
//   commit                      commits all files to Git
//   is_red_as_plain ARGUMENTS   Jest fails with these arguments, with BARREL_BOOST=off and without
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { scripts } = require('../../conformance/cases');
const { PACKAGE, Project, entry, expectSuccess } = require('../../support/project');
const { MODULES } = require('./compilers');

const PRELUDE = `
set -eE
trap 'echo "The script failed at: $BASH_COMMAND" >&2' ERR
control() { "$@" || { echo "This must hold without the package, and does not: $*" >&2; exit 1; }; }
commit() { git init -q . && git add -A && git -c user.name=case -c user.email=case@example.invalid commit -qm case; }
jest() { command jest --runInBand --no-watchman --cacheDirectory="../cache-\${BARREL_BOOST:-on}" "$@"; }
fails() { ! "$@"; }
is_red_as_plain() { BARREL_BOOST=off control fails jest "$@"; fails jest "$@"; }
prints() { local text=$1 got; shift; got=$("$@") || true; [ "$got" = "$text" ] || { echo "Expected: $text"; echo "Received: $got"; false; }; }
`;

/** A folder with `files`, below one node_modules that has this package, and another that has the tools. */
function install(files) {
  const host = new Project({
    'package.json': '{ "private": true }',
    '../node_modules': { link: MODULES },
    'node_modules/babel-plugin-barrel-boost': { link: PACKAGE },
    'node_modules/vite': { link: path.join(__dirname, '..', 'node_modules', 'vite') },
    'node_modules/vitest': { link: path.join(__dirname, '..', 'node_modules', 'vitest') },
    'node_modules/.bin/vitest': { link: 'node_modules/vitest/vitest.mjs' },
    'node_modules/.bin/barrel-boost': `#!/bin/sh\nexec node ${JSON.stringify(entry('cli'))} "$@"\n`,
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`case/project/${name}`, text])),
  });
  fs.chmodSync(host.path('node_modules/.bin/barrel-boost'), 0o755);
  const programs = [host.path('node_modules/.bin'), path.join(MODULES, '.bin'), process.env.PATH];
  return { cwd: host.path('case/project'), env: host.env({ NO_COLOR: '1', PATH: programs.join(path.delimiter) }) };
}

/** Runs a script among `files`, and fails with its output. */
async function runScript(script, files) {
  const place = install(files);
  const ended = await new Promise((resolve) => {
    execFile('bash', ['-c', PRELUDE + script], place, (error, stdout, stderr) =>
      resolve({ code: error ? 1 : 0, output: `${stdout}${stderr}` || 'The script failed.' }),
    );
  });
  expectSuccess(ended);
}

/** Declares a test for each case of test/conformance/scripts/<name>.txt. */
function testScripts(name) {
  for (const { name: title, files } of scripts(name)) {
    const { script, ...others } = files;
    test(title, () => runScript(script, others));
  }
}

module.exports = { runScript, testScripts };
