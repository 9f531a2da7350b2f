// A random project as data, and its files. Each test file reports what it saw: see light-runner.js.

/** The same numbers for the same seed, by Park and Miller's generator. */
function randomSource(seed) {
  let state = (seed * 2654435761) % 2147483647 || 1;
  const below = (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  return { below, chance: (percent) => below(100) < percent, pick: (items) => items[below(items.length)] };
}

const MODULES = 10;
const TESTS = 7;

/** The ways in which a test gets at an export: the lines above it, and the expression for a name of module `index`. */
const STYLES = {
  named: (names) => [`import { ${names.join(', ')} } from './lib';`, (name) => name],
  members: () => ["import * as lib from './lib';", (name) => `lib.${name}`],
  direct: (names) => [names.map((name) => `import { ${name} } from './lib/m${name[1]}';`).join('\n'), (name) => name],
  later: () => ['', (name) => `require('./lib').${name}`],
  computed: () => [RELATED, (name) => `jest.requireActual(\`./lib/m\${${name[1]}}\`).${name}`],
  aliased: () => [`${RELATED}\nconst load = require;`, (name) => `load('./lib/m' + ${name[1]}).${name}`],
  created: () => [
    `${RELATED}\nconst load = require('node:module').createRequire(__filename);`,
    (name) => `load('./lib/m' + ${name[1]}).${name}`,
  ],
};
/** It has Jest relate a test to all of the library. */
const RELATED = "import { one } from './lib';\none();";

/** What else a test may look at, as an expression. `lib/job.js` is CommonJS, which Node can run by itself. */
const EXTRAS = {
  names: () => "Object.keys(require('./lib')).sort()",
  text: (index) => `require('fs').readFileSync(require.resolve('./lib/m${index}'), 'utf8')`,
  'text by a package': (index) => `require('reader').read('lib/m${index}/index.js')`,
  listing: () => "require('fs').readdirSync('lib')",
  fixture: () => "require('fs').readFileSync('cases.txt', 'utf8').split(' ').map((name) => require('./lib')[name])",
  registry: () => "require('./lib').entries()",
  level: () => 'Level.Low',
  process: () => "String(require('child_process').execSync('cat lib/job.js'))",
  worker: () => "(await require('events').once(new (require('worker_threads').Worker)('./worker.js'), 'message'))[0]",
};

/** Module `i` is lib/m<i>/index.js. It exports `f<i>`, a function, and `c<i>`, which it works out as it loads. */
function randomProject({ below, chance, pick }) {
  const nameOf = (index) => (chance(70) ? 'f' : 'c') + index;
  const modules = Array.from({ length: MODULES }, (_, index) => ({
    value: index,
    constant: index,
    // Only names of earlier modules are used, so that no call is endless. Taken from the barrel, they make cycles.
    calls: index > 0 && chance(35) ? [{ name: nameOf(below(index)), isThroughBarrel: chance(25) }] : [],
    readsAtLoad: index > 0 && chance(25) ? below(index) : undefined,
    hasEffect: chance(4),
    importsEffect: chance(4),
    importsPlugin: chance(5),
    registers: chance(8) ? 'a' : undefined,
    readsJson: chance(15),
    readsLevel: chance(10),
    readsSettings: chance(5),
    setting: chance(15) ? 'size' : undefined,
    usesHelper: chance(15),
    exportsByName: chance(40),
    isInInnerBarrel: chance(40),
  }));
  const provider = modules.findIndex(({ registers }) => registers);
  if (provider >= 0 && chance(60)) modules.at(-1).needsEntry = provider < MODULES - 1;
  const mocked = below(MODULES);
  const tests = Array.from({ length: TESTS }, () => ({
    names: [...new Set([nameOf(below(MODULES)), nameOf(below(MODULES))])],
    style: chance(70) ? 'named' : pick(Object.keys(STYLES)),
    extra: chance(18) ? [pick(Object.keys(EXTRAS)), below(MODULES)] : undefined,
    mock: chance(30) ? pick([mocked, 'config', 'helper', 'sibling']) : undefined,
    sibling: below(MODULES),
    isInBrowser: chance(15),
    isDeep: chance(60),
  }));
  const shared = { json: 1, setup: 1, mock: 1, level: 1, settings: 1, job: 1, helper: 'helper', cases: 'c0' };
  return { modules, tests, components: [], promisesPurity: chance(30), ...shared };
}

function moduleText(module, index, up, { helper }) {
  const lines = [];
  const terms = [module.value];
  const use = (condition, line, term) => condition && lines.push(line) && term && terms.push(term);
  for (const { name, isThroughBarrel } of module.calls) {
    const line = `import { ${name} as used } from '${isThroughBarrel ? `${up}/index` : `${up}/m${name[1]}`}';`;
    use(true, line, `isDeep ? ${name.startsWith('f') ? 'used(true)' : 'used'} : 0`);
  }
  use(
    module.readsAtLoad !== undefined,
    `import { f${module.readsAtLoad} as early } from '${up}/m${module.readsAtLoad}';`,
  );
  use(module.readsJson, `import data from '${up}/data.json';`, 'data.value');
  use(module.readsLevel, `import { Level } from '${up}/level';`, 'Level.Low');
  use(module.readsSettings, `import settings from '${up}/../tsconfig.json';`, 'typeof settings');
  use(module.usesHelper, `import { help } from '${up}/${module.keptHelper ?? helper}';`, 'isDeep && help()');
  use(module.importsPlugin, "import { plug } from 'plugin';", 'isDeep && plug');
  use(module.importsModern, "import { modern } from 'modern';", 'isDeep === 1 && modern');
  use(module.importsEffect, `import '${up}/effect';`);
  use(module.registers || module.needsEntry, `import { define, get } from '${up}/registry';`);
  use(module.setting, `import { config } from '${up}/../config';\nconst width = config.${module.setting}.width;`);
  use(module.registers, `const id = ${module.isMarkedPure ? '/*#__PURE__*/' : ''} define('${module.registers}');`);
  use(module.needsEntry, "const entry = get('a').name;");
  use(module.hasEffect, `globalThis.effects.push('m${index}');`);
  use(module.hasHook, `globalThis.hooks.push(() => f${index}(true));`);
  use(module.throws === 'statement', "throw new Error('broken');");
  use(module.throws === 'initializer', 'const none = null;\nconst size = none.size;');
  use(module.throws === 'outside a browser', 'const title = document.title;');
  use(module.throws === 'in a browser', 'const tag = server.tag;');
  use(module.alsoExports, `export const ${module.alsoExports} = () => 'moved';`);
  const body = module.throws === 'call' ? "throw new Error('broken');" : `return [${terms.join(', ')}];`;
  const effect = module.hasEffectInCall ? `globalThis.effects.push('f${index}');` : '';
  lines.push(`${module.isRenamed ? '' : 'export '}function f${index}(isDeep) { ${effect} ${body} }`);
  use(module.isRenamed, `export { f${index} as renamed${index} };`);
  lines.push(`export const c${index} = ${module.readsAtLoad === undefined ? module.constant : 'early(false)'};`);
  return lines.join('\n');
}

function barrelLine({ exportsByName, repointedTo, isUnlisted }, index) {
  if (isUnlisted) return '';
  if (repointedTo !== undefined)
    return `export { c${index} } from './m${index}'; export { f${repointedTo} as f${index} } from './m${repointedTo}';`;
  return exportsByName ? `export { f${index}, c${index} } from './m${index}';` : `export * from './m${index}';`;
}

const COMPONENTS = {
  plain: (name) => `import { one } from './index';\nexport const ${name} = () => one();`,
  broken: (name) => `export const ${name} = JSON.parse('null').size;`,
  'with an effect': (name) => `globalThis.effects.push('${name}');\nexport const ${name} = 1;`,
  'importing an effect': (name) => `import './effect';\nexport const ${name} = 1;`,
  'reading its barrel': (name) => `import { f5 } from './index';\nexport const ${name} = f5(false);`,
  'importing a sibling': (name) => `import { f7 } from './m7';\nexport const ${name} = () => f7();`,
};

function mockLine({ mock, sibling }) {
  if (mock === 'config') return "jest.mock('./config', () => ({ config: { size: { width: 2 }, box: { width: 2 } } }));";
  if (mock === 'helper') return "jest.mock('./lib/helper', () => ({ help: () => 'mock' }));";
  if (mock === 'sibling') return `jest.mock('./lib/m${sibling}', () => ({ f${sibling}: () => 0, c${sibling}: 0 }));`;
  return mock === undefined ? '' : `jest.mock('./lib/m${mock}');`;
}

function testText(test) {
  const { names, style, extra: [extra, target] = [], isDeep, isInBrowser } = test;
  const [head, expressionOf] = STYLES[style](names);
  return [
    isInBrowser ? '/** @jest-environment ../browser.js */' : '',
    head,
    extra === 'level' ? "import { Level } from './lib';" : '',
    mockLine(test),
    `test('sees', async (onLoaded) => {`,
    `  const exported = [${names.map(expressionOf).join(', ')}];`,
    `  const extra = ${extra ? EXTRAS[extra](target) : 0};`,
    '  onLoaded();',
    `  const values = exported.map((value) => (typeof value === 'function' ? value(${isDeep}) : value));`,
    '  return [values, extra, SETTING, globalThis.effects, globalThis.hooks.map((hook) => hook())];',
    '});',
  ].join('\n');
}

const PACKAGES = {
  'node_modules/plugin/index.js': "exports.plug = require('./inner').plug;",
  'node_modules/plugin/inner.js': "globalThis.effects.push('plugin');\nexports.plug = 1;",
  'node_modules/modern/package.json': '{ "type": "module", "main": "index.js" }',
  'node_modules/modern/index.js': 'export const modern = 1;',
  'node_modules/reader/index.js': "exports.read = (file) => require('fs').readFileSync(file, 'utf8');",
};

/** From each path to its text. */
function filesOf(project) {
  const { modules, tests, components, json, setup, mock, level, settings, job, helper, cases } = project;
  const linesOf = (isInner) =>
    modules.map((module, index) => (module.isInInnerBarrel === isInner ? barrelLine(module, index) : ''));
  const outer = linesOf(false);
  for (const [index, { line }] of components.entries()) outer.splice(line, 0, `export * from './new${index}';`);
  const others = ['inner', 'one', 'level', 'job'].map((name) => `export * from './${name}';`);
  const files = {
    ...PACKAGES,
    '.gitignore': 'node_modules',
    'package.json': project.promisesPurity ? '{ "sideEffects": false }' : '{}',
    'tsconfig.json': `{ "setting": ${settings} }`,
    'cases.txt': cases,
    'config.js': 'export const config = { size: { width: 1 } };',
    'setup.js': `Object.assign(globalThis, { effects: [${setup}], hooks: [] });`,
    'lib/index.js': [...outer, ...others, "export { entries } from './registry';"].join('\n'),
    'lib/inner.js': [...linesOf(true), 'export {};'].join('\n'),
    'lib/one.js': 'export const one = () => 1;',
    'lib/effect.js': "globalThis.effects.push('effect');",
    'lib/level.js': `export const Level = { Low: ${level} };`,
    'lib/data.json': json === 'broken' ? '{' : `{ "value": ${json} }`,
    [`lib/${helper}.js`]:
      "// Git takes a file with this text for the same one, under any name.\nexport const help = () => 'help';",
    'lib/job.js': `exports.job = () => ${job};`,
    'worker.js': "require('worker_threads').parentPort.postMessage(require('./lib/job').job());",
    'lib/registry.js': `const all = new Map();
      export function define(name) { all.set(name, { name }); return name; }
      export const get = (name) => all.get(name);
      export const entries = () => [...all.keys()];`,
  };
  for (const [index, module] of modules.entries()) {
    if (!module.isDeleted) files[`lib/m${index}/index.js`] = moduleText(module, index, '..', project);
    if (module.shadow) files[`lib/m${index}.js`] = moduleText(module.shadow, index, '.', project);
  }
  for (const [index, { kind }] of components.entries()) files[`lib/new${index}.js`] = COMPONENTS[kind](`new${index}`);
  for (const [index, test] of tests.entries()) {
    files[`t${index}.test.js`] = testText(test);
    if (typeof test.mock !== 'number') continue;
    files[`lib/m${test.mock}/__mocks__/index.js`] =
      `export const f${test.mock} = () => 'mock ${mock}';\nexport const c${test.mock} = 'mock';`;
  }
  return files;
}

module.exports = { COMPONENTS, MODULES, filesOf, randomProject, randomSource };
