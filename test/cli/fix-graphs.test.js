// Random module graphs, with cycles and effects, must do in Node after `fix` what they did before.
const fc = require('fast-check');
const { graphs, toFiles } = require('../property/graphs');
const { expectSuccess } = require('../support/project');
const { CliProject } = require('./support');

const SAMPLE = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.GRAPHS ?? 150), unbiased: true };
const sources = fc.sample(graphs, SAMPLE).map((graph) => toFiles(graph, false));

const OBSERVE = `
  const observe = require(${JSON.stringify(require.resolve('../property/observe'))});
  (async () => {
    const results = [];
    for (let i = 0; i < ${sources.length}; i++) results.push(await observe(() => import('./g' + i + '/main.js')));
    require('fs').writeFileSync('results.json', JSON.stringify(results));
  })();`;

async function observe(project) {
  expectSuccess(await project.node(['observe.cjs']));
  return JSON.parse(project.read('results.json')).map((result) => ({ ...result, loaded: undefined }));
}

test.each([
  ['all files', () => true],
  ['every other file', (_, i) => i % 2 === 0],
])('fixing %s', async (_, isChosen) => {
  const files = sources.flatMap((graph, i) => Object.entries(graph).map(([name, text]) => [`g${i}/${name}`, text]));
  const project = new CliProject({
    ...Object.fromEntries(files),
    'package.json': '{ "type": "module" }',
    'observe.cjs': OBSERVE,
  });
  const chosen = files.map(([name]) => name).filter(isChosen);
  const before = await observe(project);
  const { rewritten, changes } = await project.json('fix', '--write', ...chosen);
  const after = await observe(project);

  expect(rewritten).toBeGreaterThan(sources.length / 10);
  for (const [i, graph] of sources.entries()) {
    const diffs = changes.filter(({ file }) => file.startsWith(`g${i}/`)).map(({ diff }) => diff);
    const differs = !before[i].isBroken && JSON.stringify(before[i]) !== JSON.stringify(after[i]);
    expect(differs && { graph, diffs, before: before[i], after: after[i] }).toBe(false);
  }
  expect((await project.json('fix', ...chosen)).changes).toEqual([]);
});

test('an import stays where it loads what a cycle behind it reads too early', async () => {
  const project = new CliProject({
    'package.json': '{ "type": "module" }',
    'main.js': "import { a } from './outer.js'; console.log(a);",
    'outer.js': "export * from './late.js'; export * from './a.js';",
    'a.js': "import * as ring from './ring.js'; export const a = () => ring;",
    'ring.js': "export * from './reader.js'; export * from './a.js'; export * from './late.js';",
    'reader.js': "import { a, late } from './ring.js'; console.log(late); export const reader = () => a;",
    'late.js': 'export const late = 1;',
  });
  await project.json('fix', '--write');
  expectSuccess(await project.node(['main.js']));
});
