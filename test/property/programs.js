// Random test suites: a graph, a package that keeps state, and tests of which some are red.
const fc = require('fast-check');
const { graphs, toFiles } = require('./graphs');

/** What a leaf does as it loads, beyond what the graph says. No reading of the package's source can follow it. */
const ADDITIONS = {
  none: () => '',
  counts: (id) => `import { next } from 'stateful';\nexport const turn_${id} = next();`,
  registers: (id) => `import { register } from 'stateful';\nexport const entry_${id} = register('${id}');`,
  throws: (id) => `export const limits_${id} = JSON.parse(process.env.NO_SUCH_VARIABLE);`,
  branches: (id) => `export const mode_${id} = typeof window === 'undefined' ? 'node' : 'browser';`,
};

const PACKAGE = {
  'node_modules/stateful/package.json': '{ "name": "stateful" }',
  'node_modules/stateful/index.js': `const state = eval('({ count: 0, names: [] })');
    exports.next = eval('() => ++state.count');
    exports.register = eval('(name) => state.names.push(name)');
    exports.state = () => state;`,
};

/** The first run of plain Jest writes the snapshots, so each of these is green or red there by its own text. */
const TESTS = {
  values: "test('values', () => expect(seen.values).toMatchSnapshot());",
  state: "test('state', () => expect(require('stateful').state()).toMatchSnapshot());",
  declared: "for (const name of require('stateful').state().names) test(name, () => expect(name).toMatchSnapshot());",
  red: "test('red', () => expect(seen.values).toBe('something else'));",
  skipped: "test.skip('skipped', () => {}); test.todo('todo');",
};

const programs = fc.record({
  graph: graphs,
  additions: fc.array(
    fc.constantFrom('none', 'none', 'branches', 'counts', 'counts', 'registers', 'registers', 'throws'),
    {
      maxLength: 4,
    },
  ),
  tests: fc.uniqueArray(fc.constantFrom(...Object.keys(TESTS)), { maxLength: 3 }),
});

function programFiles({ graph, additions, tests }) {
  const files = toFiles(graph, false);
  additions.slice(0, graph.leaves.length).forEach((kind, i) => (files[`m${i}.js`] += `\n${ADDITIONS[kind](`m${i}`)}`));
  files['main.test.js'] = [
    `const observe = require(${JSON.stringify(require.resolve('./observe'))});`,
    'let seen;',
    // `observe` calls this before it first waits, so main.js has loaded when the tests are declared.
    "const observing = observe(() => require('./main.js'));",
    'beforeAll(async () => { seen = await observing; });',
    "test('loads', () => expect(seen.error).toBe(undefined));",
    "test('effects', () => expect(seen.effects).toMatchSnapshot());",
    ...tests.map((name) => TESTS[name]),
  ].join('\n');
  return files;
}

module.exports = { PACKAGE, programFiles, programs };
