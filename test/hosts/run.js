// Installs the hosts if need be, and runs their tests. Its arguments go to Jest.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { install } = require('./install');

install(__dirname);
for (const folder of ['node-22', 'compilers', 'oldest', 'oldest/metro-0.80']) install(path.join(__dirname, folder));

const jest = require.resolve('jest/bin/jest', { paths: [path.join(__dirname, '..', '..')] });
const args = [jest, '--config', path.join(__dirname, 'jest.config.js'), ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
