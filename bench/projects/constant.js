#!/usr/bin/env node
// Writes a large project with one tiny test: constant.js FOLDER [MODULES=30000]
// There is nothing to skip, so whatever the wrapper adds is its own cost.
const fs = require('node:fs');
const path = require('node:path');

const [root, modules = 30_000] = process.argv.slice(2);
const PER_FOLDER = 10;

function write(file, text) {
  fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
  fs.writeFileSync(path.join(root, file), text);
}

for (let i = 0; i < Number(modules); i++) {
  const folder = Math.floor(i / PER_FOLDER);
  write(`src/area${folder % 50}/part${folder}/m${i}.js`, `export const value${i} = ${i};\n`);
}
write('src/constants.js', 'export const LIMIT = 10;\n');
write('src/constants.test.js', "import { LIMIT } from '@/constants';\ntest('limit', () => expect(LIMIT).toBe(10));\n");
write('package.json', '{ "name": "constant" }\n');
write('babel.config.js', `module.exports = { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] };\n`);
write('jest.config.js', `module.exports = { moduleNameMapper: { '^@/(.*)$': '<rootDir>/src/$1' } };\n`);
