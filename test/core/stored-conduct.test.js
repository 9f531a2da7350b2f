// What a module does as it loads is stored, and found again only while all that it rests on is the same.
const { setTimeout: sleep } = require('node:timers/promises');
const { Project, entry, expectSuccess } = require('../support/project');

const COMPILE = `const { code } = require(${JSON.stringify(require.resolve('@babel/core'))}).transformSync(
    "import { a } from './lib'; a();", { filename: 'main.js', plugins: [${JSON.stringify(entry('plugin'))}] });
  const hasFollowed = Object.keys(require.cache).some((file) => /loading.load\\.js$/.test(file));
  console.log(JSON.stringify({ loadsSibling: !code.includes('lib/a') || code.includes('lib/b'), hasFollowed }));`;

const PURE = 'export const make = () => ({});';
const IMPURE = 'export const make = () => { globalThis.made = true; return {}; };';

async function compile(project) {
  // A file that has only just been written is not trusted.
  await sleep(50);
  const result = await project.node(['-e', COMPILE]);
  expectSuccess(result);
  return JSON.parse(result.stdout);
}

const createProject = (from, files) =>
  new Project({
    'lib/index.js': "export * from './a'; export * from './b';",
    'lib/a.js': 'export const a = () => 1;',
    'lib/b.js': `import { make } from '${from}'; export const b = make();`,
    ...files,
  });

test('an unchanged module is not followed again, but is after an edit to a function that it calls', async () => {
  const project = createProject('../make', { 'make.js': PURE });
  expect(await compile(project)).toEqual({ loadsSibling: false, hasFollowed: true });
  expect(await compile(project)).toEqual({ loadsSibling: false, hasFollowed: false });
  expect(await compile(project.write({ 'make.js': IMPURE }))).toEqual({ loadsSibling: true, hasFollowed: true });
});

test.each([
  ['a new file takes over its import', '../make', { 'make/index.js': PURE }, { 'make.js': IMPURE }],
  [
    'an installed function changes',
    'kit',
    { 'node_modules/kit/package.json': '{}', 'node_modules/kit/index.js': PURE },
    { 'node_modules/kit/index.js': IMPURE },
  ],
])('a module is followed again when %s', async (_, from, files, edit) => {
  const project = createProject(from, files);
  expect((await compile(project)).loadsSibling).toBe(false);
  expect((await compile(project.write(edit))).loadsSibling).toBe(true);
});

test('a module is followed again when a name that it lacked appears behind a star', async () => {
  const project = createProject('../tools', {
    'tools/index.js': "export * from './all';",
    'tools/all.js': 'export {};',
  });
  expect((await compile(project)).loadsSibling).toBe(true);
  expect((await compile(project.write({ 'tools/all.js': PURE }))).loadsSibling).toBe(false);
});
