const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');

module.exports = [
  // Fixtures are input, and are odd on purpose.
  { ignores: ['dist', '__fixtures__', '**/.work', '**/node_modules'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node, parserOptions: { ecmaFeatures: { jsx: true } } } },
  { files: ['test/**', 'example/**', '**/*.test.js'], languageOptions: { globals: globals.jest } },
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ['src/**/*.{ts,mts}'] })),
  {
    files: ['src/**/*.{ts,mts}'],
    rules: {
      // Heavy modules are required where they are first needed: start-up time counts in every Jest worker.
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/files/builtins.ts', 'src/hosts/{cli,metro,bundlers}/**', 'src/hosts/jest/read-config.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        ...['node:crypto', 'node:fs', 'node:path'].map((name) => ({
          name,
          allowTypeImports: true,
          message: 'Take it from files/builtins, which no spy in a test can reach.',
        })),
      ],
    },
  },
];
