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

  test('keeps the order of its effects, and is named', () => {
    expect(project.read('bound.js')).toBe(lines('import { writer } from "./z/writer";', 'import { m } from "./m";'));
    expect(project.result.warnings).toEqual([
      expect.stringMatching(/bound.js are not in Prettier's order.*z\/writer.js/),
    ]);
  });
});
