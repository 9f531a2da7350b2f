// Installs the hosts if need be, and runs their tests. Its arguments go to Jest.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { installAll } = require('./install');

installAll();

const jest = require.resolve('jest/bin/jest', { paths: [path.join(__dirname, '..', '..')] });
const args = [jest, '--config', path.join(__dirname, 'jest.config.js'), ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
