const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

/** Runs `npm ci` in a folder, unless what is there was installed from the same lockfile. */
function install(folder) {
  const lockfile = createHash('sha1')
    .update(fs.readFileSync(path.join(folder, 'package-lock.json')))
    .digest('hex');
  const receipt = path.join(folder, 'node_modules', '.installed-from');
  if (fs.existsSync(receipt) && fs.readFileSync(receipt, 'utf8') === lockfile) return;

  const { status } = spawnSync('npm', ['ci', '--no-audit', '--no-fund', '--include=dev', '--loglevel=error'], {
    cwd: folder,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) throw new Error(`npm ci failed in ${folder}. Its output is above.`);
  fs.writeFileSync(receipt, lockfile);
}

function installAll() {
  for (const folder of ['.', 'node-22', 'compilers', 'oldest', 'oldest/metro-0.80', 'vitest-1', 'vitest-3', 'vitest-5'])
    install(path.join(__dirname, folder));
}

if (require.main === module) installAll();

module.exports = { install, installAll };
