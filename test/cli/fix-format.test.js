const path = require('node:path');
const { PACKAGE } = require('../support/project');
const { LIBRARY, fix, lines } = require('./support');

test('brace spacing follows the file where the import itself does not show it', async () => {
  const project = await fix({
    ...LIBRARY,
    'app.js': lines("import {EOL} from 'os';", 'import {', '  add,', '  greet,', "} from './lib';"),
  });
  expect(project.read('app.js')).toContain("import {add} from './lib/math';");
});

describe('a file that Prettier accepted, with a plugin that sorts imports', () => {
  const SORT = `
    const { babel } = require('prettier/plugins/babel').parsers;
    const pathOf = (line) => line.split('"')[1];
    const preprocess = (text) => text.trim().split('\\n').sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1)).join('\\n');
    exports.parsers = { babel: { ...babel, preprocess } };`;
  let project;
  beforeAll(async () => {
    project = await fix({
      'node_modules/prettier': { link: path.join(PACKAGE, 'node_modules', 'prettier') },
      'node_modules/sort/index.js': SORT,
      '.prettierrc': '{ "plugins": ["sort"] }',
      'a/index.js': 'export * from "../z/pure";',
      'b/index.js': 'export * from "../z/writer";',
      'z/pure.js': 'export const pure = 1;',
      'z/writer.js': 'globalThis.ready = true; export const writer = 1;',
      'm.js': 'globalThis.started = globalThis.ready; export const m = 1;',
      'free.js': lines('import { pure } from "./a";', 'import { m } from "./m";'),
      'bound.js': lines('import { writer } from "./b";', 'import { m } from "./m";'),
    });
  });

  test('gets its order', () => {
    expect(project.read('free.js')).toBe(lines('import { m } from "./m";', 'import { pure } from "./z/pure";'));
  });

  test('keeps an import that its order would move past a side effect', () => {
    expect(project.read('bound.js')).toBe(lines('import { writer } from "./b";', 'import { m } from "./m";'));
    expect(project.result.kept).toMatchObject([
      { file: 'bound.js', reason: { code: 'lint', why: expect.stringMatching(/Prettier's order.*z\/writer.js/) } },
    ]);
  });
});

test('--no-config leaves the formatter on', async () => {
  const project = await fix(
    {
      ...LIBRARY,
      'node_modules/prettier': { link: path.join(PACKAGE, 'node_modules', 'prettier') },
      '.prettierrc': '{}',
      'app.js': lines("import { add } from './lib';"),
    },
    '--no-config',
  );
  expect(project.read('app.js')).toBe(lines('import { add } from "./lib/math";'));
});

describe("the project's ESLint, with a rule that sorts imports", () => {
  const CONFIG = `
    const create = ({ sourceCode, report }) => ({
      Program({ body }) {
        const i = body.findIndex((node, i) => node.source?.value > body[i + 1]?.source?.value);
        const [a, b] = [body[i], body[i + 1]];
        const fix = (fixer) => [fixer.replaceText(a, sourceCode.getText(b)), fixer.replaceText(b, sourceCode.getText(a))];
        if (a) report({ node: b, message: 'Out of order', fix });
      },
    });
    module.exports = [{
      plugins: { own: { rules: { 'import-order': { meta: { fixable: 'code' }, create } } } },
      rules: { 'own/import-order': 2, 'no-restricted-imports': [2, './z/secret'], 'no-var': 2 },
    }];`;
  const importing = (...pairs) => lines(...pairs.map((pair) => `import { ${pair.replace(' ', " } from './")}';`));
  const FILES = {
    'node_modules/eslint': { link: path.join(PACKAGE, 'node_modules', 'eslint') },
    'eslint.config.js': CONFIG,
    ...Object.fromEntries(
      ['pure', 'card', 'secret'].map((name) => [`${name}/index.js`, `export * from '../z/${name}';`]),
    ),
    'z/pure.js': 'export const pure = 1;',
    'z/secret.js': 'export const secret = 1;',
    'z/card.js': "import './card.css'; export const card = 1;",
    'z/card.css': '',
    'tab.js': "import './tab.css'; export const tab = 1;",
    'tab.css': '',
    'free.js': `${importing('pure pure', 'tab tab')}var left;`,
    'styled.js': importing('card card', 'pure pure', 'tab tab'),
    'banned.js': importing('pure pure', 'secret secret'),
  };
  let project;
  beforeAll(async () => {
    project = await fix(FILES);
  });

  test('sorts the new lines, and fixes nothing else', () => {
    expect(project.read('free.js')).toBe(`${importing('tab tab', 'pure z/pure')}var left;`);
  });

  test('keeps the one import that it would move past a style sheet, or that a rule forbids', () => {
    expect(project.read('styled.js')).toBe(importing('card card', 'tab tab', 'pure z/pure'));
    expect(project.read('banned.js')).toBe(importing('secret secret', 'pure z/pure'));
    expect(project.result.kept.map(({ reason }) => reason)).toMatchObject([
      { code: 'lint', why: expect.stringContaining('no-restricted-imports') },
      { code: 'lint', remedy: expect.stringContaining('--ignore-style-order') },
    ]);
  });

  test('does not leave audit --check red', async () => {
    expect((await project.run('audit', '--check')).code).toBe(0);
  });

  test('may move style sheets under --ignore-style-order', async () => {
    const sorted = await fix(FILES, '--ignore-style-order');
    expect(sorted.read('styled.js')).toBe(importing('tab tab', 'card z/card', 'pure z/pure'));
  });

  test('is only a warning where it fails', async () => {
    const { result } = await fix({ ...FILES, 'eslint.config.js': "throw new Error('no such plugin');" });
    expect(result).toMatchObject({ kept: [], warnings: [expect.stringMatching(/ESLint failed.*no such plugin/)] });
  });
});
