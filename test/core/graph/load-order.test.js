const { closureOf } = require('../../../dist/core/graph/closure');
const { componentOf, isOrderFree, mustLoad } = require('../../../dist/core/graph/components');
const { mayBeInCycle } = require('../../../dist/core/graph/may-cycle');
const { memoryProject, nameOf } = require('../../support/memory-project');

const importing = (...names) =>
  names.map((name) => `import { x as ${name} } from './${name}';`).join(' ') + ' export const x = 1;';
const CYCLE = { 'a.js': importing('b', 'd'), 'b.js': importing('c'), 'c.js': importing('b'), 'd.js': importing() };

test('modules finish loading depth first, and a cycle is entered once', () =>
  expect(closureOf(memoryProject(CYCLE).module('a.js')).map(nameOf)).toEqual(['c.js', 'b.js', 'd.js', 'a.js']));

test('modules that load each other are one component', () => {
  const { module } = memoryProject(CYCLE);
  expect(componentOf(module('b.js')).members.map(nameOf).sort()).toEqual(['b.js', 'c.js']);
  expect(componentOf(module('a.js'))).toMatchObject({ isCycle: false, hasCycles: true, hasEffects: false });
  expect(['a.js', 'd.js'].map((name) => isOrderFree(module(name)))).toEqual([false, true]);
});

test('an effect below a module does not make that module load', () => {
  const { module } = memoryProject({ 'a.js': importing('b'), 'b.js': 'globalThis.ready = true; export const x = 1;' });
  expect(componentOf(module('a.js')).hasEffects).toBe(true);
  expect(['a.js', 'b.js'].map((name) => mustLoad(module(name)))).toEqual([false, true]);
});

test('a module loads if only running it tells whether it requires an effect', () => {
  const { module } = memoryProject({
    'a.js': "if (process.env.A) require('./b');",
    'b.js': 'globalThis.ready = true;',
  });
  expect(mustLoad(module('a.js'))).toBe(true);
});

test.each([
  ['bundler', true],
  ['vitest', false],
])('an unknown module follows the policy "%s"', (policy, loads) =>
  expect(mustLoad(memoryProject({ 'a.js': 'export const a = track();' }, { policy }).module('a.js'))).toBe(loads),
);

test.each([
  ['an example in its documentation', "/**\n * import { add } from './index';\n */", false],
  ['code after its documentation', "/**\n * Adds.\n */ require('./index');", true],
  ['code after a comment that ends in mid-line', "/**\n * Adds. */ export\n * from './index';", true],
])('whether an installed module may be in a cycle through %s', (_, text, expected) => {
  const { module } = memoryProject({
    'node_modules/kit/index.js': "export * from './add';",
    'node_modules/kit/add.js': text,
  });
  expect(mayBeInCycle(module('node_modules/kit/add.js'))).toBe(expected);
});
