const { spawn } = require('node:child_process');
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { entry } = require('../support/project');
const { CliProject, lines } = require('./support');

const START = '// barrel-boost:start (generated: edit outside these lines)';
const block = (...texts) => lines(START, ...texts, '// barrel-boost:end');

const UI = {
  'ui/Button.tsx': 'export const Button = 1; export interface ButtonProps {} export default Button;',
  'ui/alert.ts': 'export const warn = 1, alert = 2;',
  'ui/date-picker.ts': 'export default function () {}',
  'ui/set-up.ts': 'setUp();',
  'ui/Button.test.tsx': 'export const a = 1;',
  'ui/Button.stories.tsx': 'export const b = 1;',
  'ui/globals.d.ts': 'export type C = 1;',
  'ui/__mocks__/index.ts': 'export const d = 1;',
  'ui/forms/Field.ts': 'export const Field = 1; export type Kind = 1;',
};

const problemsOf = ({ barrels }) =>
  barrels.flatMap(({ problems }) => problems.map(({ kind, message }) => `${kind}: ${message}`));

test('writes sorted stars, without tests, stories or declarations', async () => {
  const project = new CliProject(UI);
  expect((await project.run('generate', 'ui')).stdout).toBe(
    lines('created ui/index.ts', '1 file written, 0 problems.'),
  );
  expect(project.read('ui/index.ts')).toBe(block("export * from './alert';", "export * from './Button';"));
  expect((await project.run('generate', 'ui')).stdout).toBe(lines('0 files written, 0 problems.'));
});

test('--named and --recursive list names, defaults and types, from the inside out', async () => {
  const project = new CliProject(UI);
  const args = ['ui', '--named', '--recursive', '--exclude', 'alert.*'];
  await project.json('generate', ...args);
  expect(project.read('ui/index.ts')).toBe(
    block(
      "export { Button } from './Button';",
      "export type { ButtonProps } from './Button';",
      "export { default as datePicker } from './date-picker';",
      "export { Field } from './forms';",
      "export type { Kind } from './forms';",
    ),
  );
  expect((await project.json('generate', ...args, '--check')).code).toBe(0);
});

test('a barrel of another name is found through a package.json, by Node too', async () => {
  const project = new CliProject({
    'package.json': '{ "type": "module" }',
    "lib/it's $1.js": 'export const a = 1;',
    'lib/inner/b.js': 'export const b = 2;',
    'main.cjs': "import(require.resolve('./lib')).then((lib) => console.log(lib.a + lib.b));",
  });
  await project.json('generate', 'lib', '--name', 'all', '--package-json', '--recursive');
  expect(project.read('lib/all.js')).toBe(block("export * from './inner/all.js';", "export * from './it\\'s $1.js';"));
  expect((await project.node(['main.cjs'])).output).toBe('3\n');
});

describe('hand-written code', () => {
  const BY_HAND = '\ufeff// ours\r\nexport { warn } from "./alert"\r\nexport const version = 1\r\n';

  test('stays, and sets the manner', async () => {
    const project = new CliProject({ ...UI, 'ui/index.ts': BY_HAND });
    await project.json('generate', 'ui');
    const expected = (name) => BY_HAND + `\n${block(`export * from "./${name}"`)}`.replaceAll('\n', '\r\n');
    expect(project.read('ui/index.ts')).toBe(expected('Button'));
    project.write({
      'ui/index.ts': `${expected('Button')}after()`,
      'ui/Button.tsx': null,
      'ui/Card.ts': 'export let c;',
    });
    await project.json('generate', 'ui');
    expect(project.read('ui/index.ts')).toBe(`${expected('Card')}after()`);
  });

  test.each([
    ['inside the block', block("export * from './alert';", 'export const mine = 1;'), 'Move it outside the markers'],
    ['after a block without an end', lines(START, 'export const mine = 1;'), 'one "barrel-boost:end"'],
    ['in CommonJS', "exports.a = require('./alert');", 'is CommonJS'],
  ])('%s stops the command', async (_, text, message) => {
    const project = new CliProject({ ...UI, 'ui/index.ts': text });
    expect(await project.run('generate', 'ui')).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(project.read('ui/index.ts')).toBe(text);
  });
});

test('--check reports missing, dead, duplicate and clashing exports, and writes nothing', async () => {
  const barrel = lines(
    "export * from './a';",
    "export * from './a.js';",
    "export * from './b';",
    "export * from './gone';",
    "export { old } from './c';",
  );
  const project = new CliProject({
    'lib/index.js': barrel,
    'lib/a.js': 'export const same = 1;',
    'lib/b.js': 'export const same = 2;',
    'lib/c.js': 'export const c = 1;',
    'lib/d.js': 'export const d = 1;',
  });
  const result = await project.json('generate', 'lib', '--check');
  expect([result.code, project.read('lib/index.js')]).toEqual([1, barrel]);
  expect(problemsOf(result)).toEqual([
    "missing: export * from './d';",
    'duplicate: "./a.js" is exported twice',
    expect.stringContaining('clash: "same" is exported by both lib/a.js and lib/b.js.'),
    'dead: "./gone" does not exist',
    'dead: "./c" does not export "old"',
  ]);
});

test('a clash is settled by naming the export by hand', async () => {
  const project = new CliProject({ 'lib/a.js': 'export let same, a;', 'lib/b.js': 'export let same, b;' });
  expect(problemsOf(await project.json('generate', 'lib'))).toEqual([expect.stringMatching(/^clash: "same"/)]);
  const settled = `export { same } from './b';\n${project.read('lib/index.js')}`;
  project.write({ 'lib/index.js': settled });
  expect((await project.json('generate', 'lib')).code).toBe(0);
  expect(project.read('lib/index.js')).toBe(settled);
});

test('a file that does not parse leaves the barrel as it is', async () => {
  const barrel = block("export { a } from './a';");
  const project = new CliProject({ 'lib/index.js': barrel, 'lib/a.js': 'export const a =' });
  expect(problemsOf(await project.json('generate', 'lib', '--named'))).toEqual([
    expect.stringMatching(/^unreadable: lib\/a\.js does not parse/),
  ]);
  expect(project.read('lib/index.js')).toBe(barrel);
});

test('--watch follows new folders, edits and removals', async () => {
  const project = new CliProject({ 'lib/a.js': 'export const a = 1;' });
  const args = [entry('cli'), 'generate', 'lib', '--named', '--recursive', '--watch'];
  const child = spawn(process.execPath, args, { cwd: project.root, env: project.env(), stdio: 'ignore' });
  const becomes = async (...texts) => {
    const read = () => fs.existsSync(project.path('lib/index.js')) && project.read('lib/index.js');
    for (let tries = 0; tries < 600 && read() !== block(...texts); tries++) await sleep(50);
    expect(read()).toBe(block(...texts));
  };
  try {
    await becomes("export { a } from './a';");
    project.write({ 'lib/inner/b.js': 'export const b = 1;' });
    await becomes("export { a } from './a';", "export { b } from './inner';");
    project.write({ 'lib/inner/b.js': 'export const c = 1;', 'lib/a.js': null });
    await becomes("export { c } from './inner';");
  } finally {
    child.kill();
  }
});

describe('a block over time', () => {
  const blockOf = (project) => project.read('ui/index.ts').split('\n').slice(1, -2);
  const PICKER = { 'ui/date-picker.tsx': 'export default function DatePicker() {}' };

  test('a new default export gets its declared name, unless another has it', async () => {
    const project = new CliProject({
      ...PICKER,
      'ui/fancy-card.ts': 'const Card = 1; export default memo(Card);',
      'ui/one.ts': 'export default function Page() {}',
      'ui/two.ts': 'export default class Page {}',
    });
    await project.run('generate', 'ui', '--named');
    expect(blockOf(project).map((line) => /as (\w+)/.exec(line)[1])).toEqual(['DatePicker', 'Card', 'one', 'two']);
  });

  test('keeps its names and its style until told otherwise', async () => {
    const line = "export { default as datePicker } from './date-picker';";
    const project = new CliProject({
      ...PICKER,
      'ui/index.ts': `// barrel-boost:start (generated: edit outside these lines)\n${line}\n// barrel-boost:end\n`,
      'ui/size.ts': 'export const size = 1;',
    });
    await project.run('generate', 'ui');
    expect(blockOf(project)).toEqual([line, "export { size } from './size';"]);
    await project.run('generate', 'ui', '--stars');
    expect(blockOf(project)).toEqual(["export * from './size';"]);
  });

  test("has a platform's files once and no end-to-end test, and names the components that it cannot read", async () => {
    const source = 'export const p = 1;';
    const project = new CliProject({
      'ui/P.ios.ts': source,
      'ui/P.android.ts': source,
      'ui/app.e2e-spec.ts': source,
      'ui/A.vue': '',
      'ui/B.svelte': '',
    });
    const { code, stdout } = await project.run('generate', 'ui');
    expect([code, blockOf(project)]).toEqual([0, ["export * from './P';"]]);
    expect(stdout).toMatch(/ui\/A.vue is left out.*\nui\/B.svelte is left out/);
    expect((await project.run('generate', 'ui', '--check')).code).toBe(0);
  });
});
