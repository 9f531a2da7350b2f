const path = require('node:path');

const MODULES = path.join(__dirname, '..', 'compilers', 'node_modules');
const installed = (name) => path.join(MODULES, name);

const tsconfig = { allowJs: true, esModuleInterop: true, jsx: 'react', module: 'commonjs', target: 'es2022' };

/** Entries for Jest's `transform`. */
const COMPILERS = {
  'ts-jest, type-checking': [
    installed('ts-jest'),
    { tsconfig: { ...tsconfig, strict: true, types: [], skipLibCheck: true } },
  ],
  'ts-jest, isolated': [installed('ts-jest'), { diagnostics: false, tsconfig: { ...tsconfig, isolatedModules: true } }],
  '@swc/jest': [installed('@swc/jest'), { jsc: { parser: { syntax: 'typescript', tsx: true }, target: 'es2022' } }],
  esbuild: require.resolve('./esbuild-transformer'),
};

module.exports = { COMPILERS, MODULES };
