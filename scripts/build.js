// Compiles src into dist, and writes the id that keys every cache: the version, with a hash of the compiled code.
const { execFileSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const dist = path.join(root, 'dist');

fs.rmSync(dist, { recursive: true, force: true });
try {
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', root], { stdio: 'inherit' });
} catch {
  process.exitCode = 1;
}

const hash = createHash('sha1');
for (const name of fs.readdirSync(dist, { recursive: true }).sort()) {
  if (name.endsWith('.js')) hash.update(fs.readFileSync(path.join(dist, name)));
}
const id = `${require('../package.json').version}-${hash.digest('hex').slice(0, 8)}`;
fs.writeFileSync(path.join(dist, 'build.json'), JSON.stringify({ id }) + '\n');
