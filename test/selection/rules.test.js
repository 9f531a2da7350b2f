// Which test files a change reaches, asked without a test runner.
const path = require('node:path');
const { PACKAGE } = require('../support/project');
const { SHOP, SelectionProject, nameOf } = require('./support');

const from = (name) => require(path.join(PACKAGE, 'dist', name));
const { FactsStore } = from('core/facts/store');
const { Snapshot } = from('core/files/snapshot');
const { Project } = from('core/graph/project');
const { JestResolver } = from('jest/resolve/resolver');
const { toJestRules } = from('jest/resolve/rules');
const { ImportGraph } = from('selection/import-graph');
const { RecordStore } = from('selection/record-store');
const { Records } = from('selection/records');
const { selectTests } = from('selection/select');

const ALL = ['add', 'chart', 'total'];
const EFFECT = 'globalThis.isReady = true;\n';
/** What each test file runs while modules wait. */
const RAN = { add: ['lib/add.js'], chart: ['lib/chart.js'], total: ['lib/total.js'] };

function open(project, settings = '') {
  const { root } = project;
  const cacheDirectory = path.join(project.folder, 'cache');
  const files = new Snapshot();
  const resolver = new JestResolver(files, toJestRules({}, root), {});
  const given = { root, cacheDirectory, policy: 'jest-lazy', choices: {}, compilation: { toCommonJs: true } };
  const graph = new ImportGraph(new Project(given, files, new FactsStore(root, cacheDirectory), resolver));
  return { graph, records: new Records(graph, new RecordStore(root, { cacheDirectory, project: '', settings })) };
}

function record(project, startedAt = Date.now() + 5000) {
  const paths = (names) => names.map((name) => project.path(name));
  const dependencies = new Map(
    ALL.map((name) => [project.path(`${name}.test.js`), { ran: paths(RAN[name]), read: [] }]),
  );
  open(project).records.write({ dependencies, startedAt, otherFiles: [] });
}

/** Makes the edits, and gives the names of the selected test files, each with the kind of its reason. */
function select(project, edits, { knowsEarlier = true, settings, setupFiles = [] } = {}) {
  const textOf = (name) => (new Snapshot().isFile(project.path(name)) ? project.read(name) : null);
  const before = new Map(Object.keys(edits).map((name) => [project.path(name), textOf(name)]));
  project.write(edits);
  const { selected, witnesses } = selectTests({
    ...open(project, settings),
    tests: ALL.map((name) => project.path(`${name}.test.js`)),
    changed: [...before.keys()],
    earlier: (file) => (knowsEarlier ? before.get(file) : undefined),
    setupFiles: setupFiles.map((name) => project.path(name)),
  });
  const kinds = Object.fromEntries([...selected].map(([file, { kind }]) => [nameOf(file), kind]));
  return { names: Object.keys(kinds).sort(), kinds, witnesses: [...witnesses].map(nameOf).sort() };
}

const shop = (files) => new SelectionProject({ ...SHOP, ...files });
const edited = (name, more = '// edited\n') => ({ [name]: SHOP[name] + more });
const chartWith = (text) => ({ 'lib/chart.js': text + SHOP['lib/chart.js'] });
const component = (text = '') => ({
  ...edited('lib/index.js', "export * from './card';"),
  'lib/card.js': `import { add } from './index';\n${text}export const card = () => add(1, 2);`,
});

describe.each(['source', 'records'])('from %s', (knowledge) => {
  const prepared = (files) => {
    const project = shop(files);
    if (knowledge === 'records') record(project);
    return project;
  };

  test.each([
    ['a function', {}, edited('lib/chart.js')],
    ['a new export', {}, edited('lib/chart.js', 'export const more = 1;\n')],
    ['a lost export', {}, { 'lib/chart.js': 'export const graph = () => 1;' }],
    ['a new import of a pure module', {}, chartWith("import { add } from './add';\n")],
    ['a function and a page of the manual', {}, { ...edited('lib/chart.js'), 'README.md': 'text' }],
    ['a function and a file that no test loads', {}, { ...edited('lib/chart.js'), 'story.js': 'go();' }],
  ])('%s selects only its reader', (_, files, edits) => {
    expect(select(prepared(files), edits).names).toEqual(['chart']);
  });

  test.each([
    ['a new effect', {}, chartWith(EFFECT)],
    ['a new import of an effect', { 'lib/ready.js': EFFECT }, chartWith("import './ready';\n")],
    ['a removed import of an effect', { 'lib/ready.js': EFFECT, ...chartWith("import './ready';\n") }, chartWith('')],
    ['a new line in a barrel for a module with an effect', {}, component(EFFECT)],
    ['a new effect in a call that is marked as pure', {}, chartWith('export const id = /*#__PURE__*/ register();')],
    [
      'two effects that change places in a barrel',
      { ...chartWith(EFFECT), 'lib/unused.js': `${EFFECT}export {};` },
      { 'lib/index.js': SHOP['lib/index.js'].split('\n').reverse().join('\n') },
    ],
    [
      'a configuration that is imported too',
      { 'package.json': '{}', ...chartWith("import '../package.json';") },
      { 'package.json': '{ "a": 1 }' },
    ],
    ['a file that does not parse', {}, chartWith('const = ;')],
    ['a deleted file', { 'other.js': '' }, { ...edited('lib/chart.js'), 'other.js': null }],
    ['a manual mock', {}, { ...edited('lib/chart.js'), 'lib/__mocks__/add.js': '' }],
    ['a fixture', {}, { ...edited('lib/chart.js'), 'fixture.txt': 'text' }],
    ['a configuration', {}, { ...edited('lib/chart.js'), 'babel.config.js': '' }],
    [
      'a file that hides another',
      { 'lib/ready/index.js': `${EFFECT}export const a = 1;`, ...chartWith("import { a } from './ready';\n") },
      { 'lib/ready.js': 'export const a = 1;' },
    ],
    [
      'a function that gives its caller an effect',
      { 'lib/unused.js': "import { chart } from './chart';\nexport const unused = chart();" },
      { 'lib/chart.js': `export const chart = () => { ${EFFECT} return 1; };` },
    ],
  ])('%s selects all', (_, files, edits) => {
    expect(select(prepared(files), edits).names).toEqual(ALL);
  });

  test.each([
    ['a changed barrel', edited('lib/index.js', "export { add as plus } from './add';")],
    ['a new component', component()],
  ])('%s needs only a witness, as no name that a test reads leads elsewhere', (_, edits) => {
    expect(select(prepared(), edits)).toMatchObject({ names: ['add'], kinds: { add: 'loads' }, witnesses: ['add'] });
  });

  test('a new component also selects a test that lists the names of the barrel', () => {
    const project = prepared({ 'total.test.js': "import * as lib from './lib';\nObject.keys(lib);" });
    expect(select(project, component()).names).toEqual(['total']);
  });

  test('a name that a barrel leads elsewhere selects its reader', () => {
    const edit = edited('lib/index.js', "export { add as chart } from './add';");
    expect(select(prepared(), edit).names).toEqual(['chart']);
  });

  test('where a side effect changes, each test file runs with nothing skipped, whatever the package promises', () => {
    const project = prepared({ 'package.json': '{ "sideEffects": false }' });
    expect(select(project, chartWith(EFFECT)).witnesses).toEqual(ALL);
  });

  test('each environment has its own witness, and so has each set of mocks if a top level has changed', () => {
    const files = {
      'lib/unused.js': "import { size } from '../size';\nexport const unused = () => size;",
      'size.js': 'export const size = 1;',
      'chart.test.js': `/** @jest-environment jsdom */\n${SHOP['chart.test.js']}`,
      'total.test.js': `jest.mock('./size', () => ({}));\n${SHOP['total.test.js']}`,
    };
    const after = (more) => select(prepared(files), { 'lib/unused.js': files['lib/unused.js'] + more }).witnesses;
    expect(after('// edited')).toEqual(['add', 'chart']);
    expect(after('export const width = size.width;')).toEqual(ALL);
  });

  test('a test that mocks what the changed file calls as it loads is selected', () => {
    const project = prepared({
      'lib/unused.js': "import { connect } from '../db';\nexport const unused = connect(1);",
      'db.js': 'export const connect = (n) => n;',
      'total.test.js': `jest.mock('./db');\n${SHOP['total.test.js']}`,
    });
    const edit = { 'lib/unused.js': project.read('lib/unused.js') + '// edited' };
    expect(select(project, edit).kinds).toEqual({ total: 'doubt' });
  });

  test('a test that mocks a global which the changed file reads as it loads is selected', () => {
    const text = "export const unused = typeof matchMedia === 'function' && matchMedia.length;";
    const project = prepared({
      'lib/unused.js': text,
      'total.test.js': `${SHOP['total.test.js']}window.matchMedia = jest.fn();`,
    });
    expect(select(project, { 'lib/unused.js': `${text} // edited` }).kinds).toEqual({ total: 'doubt' });
  });

  test('a file that no test reads has one witness', () => {
    const project = prepared({
      'lib/size.js': 'export const size = { width: 1 };',
      'lib/unused.js': "import { size } from './size';\nexport const unused = size.width;",
    });
    const { kinds, witnesses } = select(project, { 'lib/size.js': 'export const size = null;' });
    expect(kinds).toEqual({ add: 'loads' });
    expect(witnesses).toEqual(['add']);
  });

  test('a test file that mocks the way to such a file is not the one to load it', () => {
    const mocks = "jest.mock('./lib/unused', () => ({}));\n";
    const project = prepared({
      'lib/size.js': 'export const size = 1;',
      'lib/unused.js': "export * from './size';\nexport const unused = 1;",
      'add.test.js': mocks + SHOP['add.test.js'],
    });
    expect(select(project, { 'lib/size.js': 'export const size = 2;' }).kinds.chart).toBe('loads');
  });

  test('a changed test file and the test file of a changed snapshot are selected', () => {
    const edits = { ...edited('lib/chart.js'), ...edited('add.test.js'), '__snapshots__/total.test.js.snap': '' };
    expect(select(prepared(), edits).kinds).toMatchObject({ add: 'changed', total: 'changed' });
  });

  test('a changed snapshot that is not named after a test file beside it selects all', () => {
    const name = 'stored/__snapshots__/total.test.js.snap';
    expect(select(prepared({ [name]: '' }), { ...edited('lib/chart.js'), [name]: 'edited' }).names).toEqual(ALL);
  });
});

test('the source follows names through other modules, and a record knows that one was never read', () => {
  expect(select(shop(), edited('lib/add.js')).kinds).toEqual({ add: 'reads', total: 'reads' });
  const project = shop();
  record(project);
  expect(select(project, edited('lib/add.js')).kinds).toEqual({ add: 'ran' });
});

test.each([
  ['uses the barrel as a whole', "import * as lib from './lib';\nObject.values(lib);"],
  ['imports it later', "import { add } from './lib';\nconst later = () => import('./lib');"],
  ['requires a computed path', "import { add } from './lib';\nconst load = (name) => require(name);"],
  ['gives requireActual a computed path', "import { add } from './lib';\njest.requireActual(`./lib/${name}`);"],
  ['has another name for require', "import { add } from './lib';\nconst load = require;"],
  ['makes its own require', "import { add } from './lib';\nimport { createRequire } from 'node:module';"],
  ['reads files', "import { add } from './lib';\nimport { readFile } from 'node:fs/promises';"],
  ['starts a process', "import { add } from './lib';\nimport { spawn } from 'child_process';"],
  ['names a source file for others', "import { add } from './lib';\ntest('t', () => add('node lib/chart.js'));"],
  ['mocks a file that is gone', "import { add } from './lib';\njest.mock('./gone', () => ({}));"],
  ['mocks it', "import { add } from './lib';\njest.mock('./lib');"],
])('from source, a test that %s is selected', (_, text) => {
  expect(select(shop({ 'add.test.js': text }), edited('lib/chart.js')).names).toEqual(['add', 'chart']);
});

test('from source, a variable that is only named require selects nothing', () => {
  const project = shop({ 'add.test.js': `${SHOP['add.test.js']}const { require } = rules;\nuse(require);` });
  expect(select(project, edited('lib/chart.js')).names).toEqual(['chart']);
});

test('from source, what a set-up file reads reaches every test', () => {
  const project = shop({ 'setup.js': "import { chart } from './lib';\nglobalThis.draw = chart;" });
  expect(select(project, edited('lib/chart.js'), { setupFiles: ['setup.js'] }).names).toEqual(ALL);
});

test('from source, code of which we cannot tell selects all, though a record shows that it waited', () => {
  const files = chartWith('export const made = make(() => 1);\n');
  const edit = { 'lib/chart.js': `${files['lib/chart.js']}// edited` };
  expect(select(shop(files), edit).names).toEqual(ALL);
  const project = shop(files);
  record(project);
  expect(select(project, edit).names).toEqual(['chart']);
});

test('a module that reads the change as it loads has a witness, also where only another test file loads it', () => {
  const files = {
    'width.js': "import { unused } from './lib';\nexport const width = () => size;\nconst size = unused();",
    'total.test.js': `import { width } from './more';\n${SHOP['total.test.js']}`,
    'more.js': "export * from './width';",
  };
  expect(select(shop(files), edited('lib/unused.js')).witnesses).toEqual(['total']);
});

test.each([
  ['register(chart);', ALL],
  ['register(() => chart());', ALL],
  ['register(1);', ['chart']],
])('with a record, an edit inside a module that was skipped on a promise and has %s selects %j', (line, names) => {
  const text = `${SHOP['lib/chart.js']}${line}`;
  const project = shop({ 'package.json': '{ "sideEffects": false }', 'lib/chart.js': text });
  record(project);
  expect(select(project, { 'lib/chart.js': text.replace("'chart'", "'pie'") }).names).toEqual(names);
});

test('from source, a removed effect selects all', () => {
  expect(select(shop(chartWith(EFFECT)), chartWith('')).names).toEqual(ALL);
});

test('from source, a callback that an effect has registered reaches every test', () => {
  const project = shop({ 'lib/unused.js': "import { chart } from './chart';\nglobalThis.hook = () => chart();" });
  expect(select(project, edited('lib/chart.js')).names).toEqual(ALL);
});

describe('a record does not count', () => {
  const namesAfterEdit = (project, more) => select(project, edited('lib/add.js'), more).names;

  test('under other settings', () => {
    const project = shop();
    record(project);
    expect(namesAfterEdit(project, { settings: 'other' })).toEqual(['add', 'total']);
  });

  test('once a file that it ran has changed', () => {
    const project = shop();
    record(project);
    expect(namesAfterEdit(project.write(edited('lib/total.js')))).toEqual(['add', 'total']);
  });

  test('once a barrel that it passed leads elsewhere', () => {
    const project = shop();
    record(project);
    project.write({ 'lib/index.js': "export { add, add as chart } from './add';\nexport * from './total';" });
    expect(namesAfterEdit(project)).toEqual(ALL);
  });

  test('if a file was edited during its run', () => {
    const project = shop();
    record(project, Date.now() - 60_000);
    expect(namesAfterEdit(project)).toEqual(['add', 'total']);
  });

  test('and then selects its test file, where no earlier text says what has changed', () => {
    const project = shop({ 'lib/ready.js': EFFECT, ...chartWith("import './ready';\n") });
    record(project);
    expect(select(project, chartWith(''), { knowsEarlier: false }).names).toEqual(ALL);
  });
});
