// Measures what the interpreter (src/core/graph/loading) buys, and what each of its parts does, by counts.
//
//   node bench/interpreter.js [--files 40] [--cases] [FOLDER…]
//
// For each project it takes a sample of source files and all the project's modules that they load. It judges those under
// each host's policy: with the whole interpreter, with none, and with one part switched off at a time. Nothing is run.
// Without a folder it measures the block editor. `--cases` does the same with the files of the conformance cases.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');

const core = (name) => require(path.join(__dirname, '..', 'dist', 'core', name));
const { FactsStore } = core('facts/store');
const { crawl } = core('files/crawl');
const { remember } = core('files/remember');
const { Snapshot } = core('files/snapshot');
const { closureOf } = core('graph/closure');
const { effectOf } = core('graph/effects');
const { emptyConduct } = core('graph/loading/findings');
const { moduleAt } = core('graph/module');
const { Project } = core('graph/project');
const { Planner } = core('plan/planner');
const { NodeResolver } = core('resolve/node');
const { Tsconfigs } = core('resolve/tsconfig');

const POLICIES = ['jest-lazy', 'vitest', 'metro-client', 'source'];

/** The parts that can be switched off. A built-in belongs to the first that matches its name. */
const PARTS = {
  'code of packages': /^package$/,
  'call, apply, bind': /^Function\.prototype\.(call|apply|bind)$/,
  'Reflect metadata': /^Reflect\.\w+Metadata$/,
  'the rest of Reflect': /^Reflect\./,
  'property descriptors': /^Object\.getOwnPropertyDescriptors?$/,
  Object: /^Object\b/,
  'array changes': /^Array\.prototype\.(push|pop|shift|unshift|splice|fill|reverse|sort)$/,
  Array: /^Array\b/,
  'WeakMap, WeakSet': /^Weak/,
  'Map, Set': /^(Map|Set)\b/,
  JSON: /^JSON\./,
  RegExp: /^RegExp\b/,
  Date: /^Date\b/,
  Symbol: /^Symbol\b/,
  'Error, Promise, Proxy, Intl': /^(\w*Error|Promise|Proxy|Intl)\b/,
  'strings, numbers, Math': /./,
};
const ALL = 'the interpreter';

/**
 * Puts switches into the interpreter. `usedBy` has, for each module that was followed, the parts that it used and the
 * modules whose values it read. A module that reaches no part which is off keeps its first result, which saves most of the time.
 */
function instrument() {
  const [table, imports, loading] = ['builtins/table', 'imports', 'load'].map((name) => core(`graph/loading/${name}`));
  const [{ callBuiltIn }, { noteConsulted }, { load }] = [{ ...table }, { ...imports }, { ...loading }];
  const state = { off: undefined, usedBy: new Map(), results: new Map(), affected: new Set(), callers: new Map() };
  const note = (run, used) => state.off || remember(state.usedBy, run.subject.path, () => new Set()).add(used);

  table.callBuiltIn = (run, names, invocation) => {
    const name = names.join('.');
    const part = Object.keys(PARTS).find((key) => PARTS[key].test(name));
    const result = part === state.off ? undefined : callBuiltIn(run, names, invocation);
    if (result) note(run, part);
    if (result && !state.off) remember(state.callers, name, () => new Set()).add(run.subject.path);
    return result;
  };
  imports.noteConsulted = (run, module) => {
    note(run, module.path);
    if (module.isInstalled) note(run, 'code of packages');
    noteConsulted(run, module);
  };
  const outlines = core('graph/loading/outlines');
  const { whyNoOutline } = outlines;
  outlines.whyNoOutline = (module) =>
    state.off === ALL || (state.off === 'code of packages' && module.isInstalled)
      ? 'is not followed'
      : whyNoOutline(module);
  loading.load = (module) => {
    const isSame = state.off !== ALL && !state.affected.has(module.path) && state.results.has(module.path);
    const isLeft = state.off === 'code of packages' && module.isInstalled;
    const { conduct = emptyConduct() } = isSame && !isLeft ? state.results.get(module.path) : load(module);
    if (!state.off) state.results.set(module.path, { conduct });
    return { conduct };
  };
  return state;
}

/** The modules that used a part, or read a module that did. */
function usersOf(part, usedBy) {
  const users = new Set([part]);
  for (const used of users) for (const [file, all] of usedBy) if (all.has(used)) users.add(file);
  users.delete(part);
  return users;
}

/** With a jest.config.js that maps names, as Jest resolves. Otherwise as a bundler does. */
function createResolver(root, files, tsconfigs) {
  const configFile = path.join(root, 'jest.config.js');
  const config = /moduleNameMapper/.test(files.textOrEmpty(configFile)) && require(configFile);
  if (config?.moduleNameMapper) {
    const [{ JestResolver }, { toJestRules }] = ['resolver', 'rules'].map((name) => core(`../jest/resolve/${name}`));
    return new JestResolver(files, toJestRules(config, root), { isNativeEsm: false, forAnyEnvironment: false });
  }
  const environments = [{ conditions: ['browser', 'module'], mainFields: ['module', 'main'] }];
  return new NodeResolver(files, { root, environments, toCommonJs: false }, tsconfigs);
}

/** Gives a function that makes a new graph of a project. The graphs share their facts and resolutions. */
function open(root) {
  const cacheDirectory = process.env.BARREL_BOOST_CACHE ?? path.join(os.tmpdir(), 'barrel-boost-interpreter');
  const files = new Snapshot();
  const [store, tsconfigs] = [new FactsStore(root, cacheDirectory), new Tsconfigs(files)];
  process.once('exit', () => store.save(true));
  const inner = createResolver(root, files, tsconfigs);
  const known = new Map();
  const resolve = (...question) => remember(known, question.join('\0'), () => inner.resolve(...question));
  const settings = { root, cacheDirectory, choices: {}, compilation: {}, testRoots: [] };
  return (policy) => new Project({ ...settings, policy }, files, store, { id: '', resolve }, { tsconfigs });
}

/** Whether a module must load, and for Jest and Vitest what it reads and runs, which decides when it may. */
function decide(module) {
  const mustLoad = effectOf(module) !== undefined;
  if (module.project.policy.ships) return { mustLoad };
  const { globals, timing, runs, changes } = core('graph/conduct').conductOf(module);
  return { mustLoad, reads: JSON.stringify([globals, !!timing, runs, Object.keys(changes)]) };
}

/** Plans the sample's imports of barrels. `extra` counts the modules that load besides those that define the names. */
function plan(project, sample) {
  const planner = new Planner(project);
  const counts = { imports: 0, rewritten: 0, extra: 0 };
  for (const file of sample) {
    for (const { request, form, target } of moduleAt(project, file).edges) {
      if (!request.names?.length || !target.isOwn || !target.isBarrel) continue;
      const result = planner.plan(file, { source: request.source, form, names: request.names });
      counts.imports += 1;
      if (result.kind === 'keep') continue;
      counts.rewritten += 1;
      counts.extra += result.loads.filter(({ role }) => role !== 'origin').length;
    }
  }
  return counts;
}

/** For one policy: the row of the whole interpreter, and a row for each part without which some decision differs. */
function measure(newProject, policy, { modules, sample, caseOf }, state) {
  Object.assign(state, { off: undefined, usedBy: new Map(), results: new Map(), affected: new Set() });
  const judge = (project) => modules.map((file) => decide(moduleAt(project, file)));
  const whole = newProject(policy);
  const expected = judge(whole);
  const rowOf = (without, project, decisions) => {
    const differing = (key) => modules.filter((_, i) => decisions[i][key] !== expected[i][key]);
    const flipped = differing('mustLoad');
    const skippable = decisions.filter(({ mustLoad }) => !mustLoad).length;
    const row = { policy, without, skippable, flipped: flipped.length, 'other reads': differing('reads').length };
    if (caseOf) return { ...row, 'cases flipped': new Set(flipped.map(caseOf)).size };
    // Where modules load lazily no import is rewritten.
    return project.policy.waits ? row : { ...row, ...plan(project, sample) };
  };
  const rows = [rowOf('', whole, expected)];
  for (const part of [ALL, ...Object.keys(PARTS)]) {
    Object.assign(state, { off: part, affected: usersOf(part, state.usedBy) });
    if (part !== ALL && state.affected.size === 0) continue;
    const project = newProject(policy);
    const decisions = judge(project);
    if (JSON.stringify(decisions) !== JSON.stringify(expected)) rows.push(rowOf(part, project, decisions));
  }
  return rows;
}

const sourcesIn = (root) => [...crawl(new Snapshot(), [root])].filter((file) => /\.[cm]?[jt]sx?$/.test(file)).sort();

function sampleProject(root, newProject, size) {
  const isLeftOut = (file) =>
    /(^|\/)(dist|build[\w-]*|cypress|e2e|\.\w+)\/|\.(d|stories|native|ios|android)\./.test(file);
  const sources = sourcesIn(root).filter((file) => !isLeftOut(path.relative(root, file)));
  const sample = sources.filter((_, i) => i % Math.ceil(sources.length / size) === 0);
  const [project, seen] = [newProject('vitest'), new Set()];
  const reached = sample.flatMap((file) => closureOf(moduleAt(project, file), ({ isOwn }) => isOwn, seen));
  return { sample, modules: reached.filter(({ isOwn }) => isOwn).map((module) => module.path) };
}

/** Writes each case to a folder of its own. Test files always load, so they are not judged. */
function writeCases() {
  const { common, special } = require('../test/conformance/cases');
  const names = fs.readdirSync(path.join(__dirname, '../test/conformance/special'));
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-cases-')));
  process.once('exit', () => fs.rmSync(root, { recursive: true }));
  const cases = [...common, ...names.flatMap((name) => special(path.basename(name, '.txt')))];
  for (const [i, { files }] of cases.entries()) {
    for (const [name, text] of Object.entries({ 'package.json': '{}', ...files })) {
      const file = path.join(root, `${i}`, name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (typeof text === 'string') fs.writeFileSync(file, text);
    }
  }
  const modules = sourcesIn(root).filter((file) => !/\.(test|config)\./.test(file));
  return { root, count: cases.length, modules, caseOf: (file) => path.relative(root, file).split(path.sep)[0] };
}

function main() {
  const options = { files: { type: 'string', default: '40' }, cases: { type: 'boolean' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const state = instrument();
  const report = (title, newProject, subject) => {
    console.log(`${title}: ${subject.modules.length} modules`);
    console.table(POLICIES.flatMap((policy) => measure(newProject, policy, subject, state)));
  };
  if (values.cases) {
    const cases = writeCases();
    report(`${cases.count} conformance cases`, open(cases.root), cases);
  }
  const folders =
    positionals.length > 0 || values.cases ? positionals : [require('./workplace').installed('gutenberg')];
  for (const root of folders.map((folder) => fs.realpathSync(folder))) {
    const newProject = open(root);
    report(root, newProject, sampleProject(root, newProject, Number(values.files)));
  }
  const calls = [...state.callers].map(([name, callers]) => `${name} ${callers.size}`);
  console.log(`How many modules call each built-in as they load:\n${calls.sort().join(', ')}`);
}

main();
