// Makes programs that hide one write behind random layers, runs them, and compares what happened with the verdict.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { openProject } = require('./open-project');
const vm = require('node:vm');
const babel = require('@babel/core');
const fc = require('fast-check');
const { ACROSS, CORES, INLINE } = require('./layers');

const STATE = `export const state = { count: 0, items: [], names: new Map(), inner: {} };
let bumps = 0;
export const bump = () => { bumps += 1; };
export const describe = () => JSON.stringify([state, [...state.names], bumps, globalThis.written]);`;

const layer = fc.tuple(
  fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...Object.keys(INLINE)) }, fc.constantFrom(...Object.keys(ACROSS))),
  fc.nat(99),
);
const recipes = fc.record({ core: fc.constantFrom(...CORES), layers: fc.array(layer, { maxLength: 4 }) });

/** The files of a program, in which loading subject.js runs the core through all the layers. */
function write({ core, layers }) {
  const files = { 'package.json': '{}', 'state.js': STATE };
  const add = (name, text) => {
    const id = Object.keys(files).length;
    const inPackage = /^node_modules\/(\w+)/.exec(name)?.[1];
    files[inPackage ? `node_modules/${inPackage}${id}/index.js` : `${id}-${name}`] = text;
    return inPackage ? `${inPackage}${id}` : `./${id}-${name}`;
  };
  let [head, run] = ["import { state, bump } from './state.js';", core];
  for (const [name, n] of layers) {
    if (Object.hasOwn(INLINE, name)) run = INLINE[name](run, n);
    else {
      const from = add('inner.js', `${head}\nexport const run = ${run};`);
      [head, run] = [`import { run as imported } from '${add('outer.js', ACROSS[name](from, add))}';`, 'imported'];
    }
  }
  return { ...files, 'before.js': head, 'subject.js': `${head}\nexport const value = (${run})();` };
}

const compiled = new Map();
function compile(text) {
  const options = {
    plugins: [require('@babel/plugin-transform-modules-commonjs')],
    sourceType: 'unambiguous',
    configFile: false,
    babelrc: false,
  };
  if (!compiled.has(text)) compiled.set(text, babel.transformSync(text, options).code);
  return compiled.get(text);
}

/** Whether loading subject.js changes anything, once all that it imports has loaded. Undefined where it throws. */
function writes(files) {
  const context = vm.createContext({ process: { env: {} } });
  const registry = new Map();
  const load = (request) => {
    const name = request.startsWith('.') ? request.slice(2) : `node_modules/${request}/index.js`;
    if (!registry.has(name)) {
      const module = { exports: {} };
      registry.set(name, module);
      vm.compileFunction(compile(files[name]), ['module', 'exports', 'require'], { parsingContext: context }).call(
        module.exports,
        module,
        module.exports,
        load,
      );
    }
    return registry.get(name).exports;
  };
  try {
    load('./before.js');
    const { describe } = load('./state.js');
    const before = describe();
    load('./subject.js');
    return describe() !== before;
  } catch {
    return undefined;
  }
}

function judge(root, dist, policy) {
  const { moduleAt } = require(path.join(dist, 'core/graph/module'));
  const { effectOf } = require(path.join(dist, 'core/graph/effects'));
  const { verdictOf } = require(path.join(dist, 'core/graph/verdict'));
  const settings = {
    root,
    cacheDirectory: path.join(root, '..', 'cache'),
    policy,
    choices: {},
    compilation: { toCommonJs: true },
  };
  const project = openProject(settings, dist);
  return (folder) => {
    const subject = moduleAt(project, path.join(root, folder, 'subject.js'));
    return { verdict: verdictOf(subject), loads: effectOf(subject) !== undefined };
  };
}

/**
 * `lost` has each program that wrote and was called pure, or would be left out of a bundle. `faults` has those that
 * the analysis crashed on.
 */
function check(sample, dist = path.join(__dirname, '..', '..', '..', 'dist')) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-verdicts-')));
  const root = path.join(folder, 'project');
  const programs = sample.map(write);
  for (const [i, files] of programs.entries()) {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(root, `${i}`, name)), { recursive: true });
      fs.writeFileSync(path.join(root, `${i}`, name), text);
    }
  }
  const [inBundle, inTest] = [judge(root, dist, 'babel'), judge(root, dist, 'vitest')];
  const result = { wrote: 0, seen: 0, harmless: 0, proved: 0, lost: [], faults: [], broken: [] };
  for (const [i, files] of programs.entries()) {
    const hasWritten = writes(files);
    const [shipped, tested] = [inBundle(`${i}`), inTest(`${i}`)];
    if (/fault in/.test(shipped.verdict.cause + tested.verdict.cause))
      result.faults.push({ ...sample[i], cause: shipped.verdict.cause });
    if (hasWritten === undefined) result.broken.push(sample[i]);
    else if (hasWritten) {
      result.wrote += 1;
      result.seen += Number(tested.verdict.kind === 'effect');
      if (!shipped.loads || tested.verdict.kind === 'pure') result.lost.push(sample[i]);
    } else {
      result.harmless += 1;
      result.proved += Number(shipped.verdict.kind === 'pure');
    }
  }
  process.once('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  fs.rmSync(root, { recursive: true, force: true });
  return result;
}

const sampleOf = (seed, numRuns) => fc.sample(recipes, { seed, numRuns, unbiased: true });

/** Each layer on its own, around a write. */
const eachLayer = (core) =>
  [...Object.keys(INLINE), ...Object.keys(ACROSS)].map((name) => ({ core, layers: [[name, 61]] }));

module.exports = { check, eachLayer, sampleOf, write };
