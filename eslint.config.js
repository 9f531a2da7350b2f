const fs = require('node:fs');
const path = require('node:path');
const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');

/** The folders of src. Each may import only from those before it, and no host from another. */
const CORE = ['settings', 'files', 'cache', 'resolve', 'facts', 'graph', 'plan', 'messages', 'rewrite', 'workspace.ts'];
const HOSTS = ['babel', 'jest', 'metro', 'vite'];
const STAGES = [...CORE.map((name) => `core/${name}`), 'selection', ...HOSTS, 'cli', 'entries'];

/** The files of src that one imports, for types too. */
const importsOf = (file) =>
  [...fs.readFileSync(file, 'utf8').matchAll(/(?:from |typeof import\()'(\.[^']+)'/g)]
    .map(([, request]) => path.resolve(path.dirname(file), `${request}.ts`))
    .filter(fs.existsSync);
const known = new Map();

function isInCircle(file) {
  const reached = new Set(importsOf(file));
  for (const other of reached) {
    if (!known.has(other)) known.set(other, importsOf(other));
    for (const next of known.get(other)) reached.add(next);
  }
  return reached.has(file);
}

const direction = {
  create(context) {
    const src = path.join(__dirname, 'src');
    const stageOf = (file) => STAGES.find((stage) => file.startsWith(path.join(src, stage.replace(/\.ts$/, ''))));
    const own = stageOf(context.filename);
    const check = (node) => {
      const other = /^\.\.?\//.test(node.value) && stageOf(path.resolve(path.dirname(context.filename), node.value));
      const isOtherHost = other !== own && HOSTS.includes(own) && HOSTS.includes(other);
      if (isOtherHost || STAGES.indexOf(other) > STAGES.indexOf(own)) {
        context.report({
          node,
          message: `${own} must not import from ${other}. Move what they share to an earlier stage.`,
        });
      }
    };
    return {
      Program(node) {
        if (isInCircle(context.filename)) context.report({ node, message: 'Its imports lead back to this file.' });
      },
      ':matches(ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration) > Literal': check,
      ':matches(CallExpression[callee.name="require"], ImportExpression) > Literal': check,
      'TSImportType Literal': check,
    };
  },
};

module.exports = [
  // Fixtures are input, and are odd on purpose.
  { ignores: ['dist', '__fixtures__', '**/.work', '**/node_modules'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node, parserOptions: { ecmaFeatures: { jsx: true } } } },
  { files: ['test/**', 'example/**', '**/*.test.js'], languageOptions: { globals: globals.jest } },
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ['src/**/*.{ts,mts}'] })),
  {
    files: ['src/**/*.{ts,mts}'],
    plugins: { stages: { rules: { direction } } },
    rules: {
      'stages/direction': 'error',
      // Heavy modules are required where they are first needed: start-up time counts in every Jest worker.
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: 'AssignmentExpression:not(:matches(ExpressionStatement, ForStatement) > AssignmentExpression)',
          message: 'Give an assignment a statement of its own.',
        },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: [
      'src/core/files/builtins.ts',
      'src/{cli,metro,babel/callers,vite}/**',
      'src/jest/config/read-config.ts',
    ],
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
