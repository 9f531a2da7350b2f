// A random project as data, its files, and random edits to it. Each test file logs what it saw, and passes unless it throws.

/** The same numbers for the same seed, by Park and Miller's generator. */
function randomSource(seed) {
  let state = (seed * 2654435761) % 2147483647 || 1;
  const below = (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  return { below, chance: (percent) => below(100) < percent, pick: (items) => items[below(items.length)] };
}

const MODULES = 14;
const TESTS = 7;

/** Module `i` is lib/m<i>/index.js. It exports `f<i>`, a function, and `c<i>`, which it works out as it loads. */
function randomProject({ below, chance }) {
  const nameOf = (index) => (chance(70) ? 'f' : 'c') + index;
  const modules = Array.from({ length: MODULES }, (_, index) => ({
    value: index,
    // Only names of earlier modules are used, so that no call is endless. Taken from the barrel, they make cycles.
    calls: index > 0 && chance(45) ? [{ name: nameOf(below(index)), isThroughBarrel: chance(25) }] : [],
    readsAtLoad: index > 0 && chance(25) ? below(index) : undefined,
    hasEffect: chance(6),
    importsEffect: chance(6),
    readsJson: chance(15),
    exportsByName: chance(40),
    isInInnerBarrel: chance(40),
  }));
  const mocked = below(MODULES);
  const tests = Array.from({ length: TESTS }, () => ({
    names: [...new Set([nameOf(below(MODULES)), nameOf(below(MODULES))])],
    style: ['named', 'named', 'named', 'members', 'later'][below(5)],
    mocks: chance(25) ? mocked : undefined,
    isDeep: chance(60),
  }));
  return { modules, tests, json: 1, setup: 1, mock: 1, snapshot: 1 };
}

function moduleText(module, index, up) {
  const lines = [];
  const terms = [module.value];
  for (const { name, isThroughBarrel } of module.calls) {
    lines.push(`import { ${name} as used } from '${isThroughBarrel ? `${up}/index` : `${up}/m${name.slice(1)}`}';`);
    terms.push(`isDeep ? ${name.startsWith('f') ? 'used(true)' : 'used'} : 0`);
  }
  if (module.readsAtLoad !== undefined)
    lines.push(`import { f${module.readsAtLoad} as early } from '${up}/m${module.readsAtLoad}';`);
  if (module.readsJson) lines.push(`import data from '${up}/data.json';`);
  if (module.readsJson) terms.push('data.value');
  if (module.importsEffect) lines.push(`import '${up}/effect';`);
  if (module.hasEffect) lines.push(`globalThis.effects.push('m${index}');`);
  if (module.hasHook) lines.push(`globalThis.hooks.push(() => f${index}(true));`);
  if (module.throws === 'statement') lines.push("throw new Error('broken');");
  if (module.throws === 'initializer') lines.push('const none = null;', 'const size = none.size;');
  if (module.alsoExports) lines.push(`export const ${module.alsoExports} = () => 'moved';`);
  const body = module.throws === 'call' ? "throw new Error('broken');" : `return [${terms.join(', ')}];`;
  const effect = module.hasEffectInCall ? `globalThis.effects.push('f${index}');` : '';
  lines.push(`${module.isRenamed ? '' : 'export '}function f${index}(isDeep) { ${effect} ${body} }`);
  if (module.isRenamed) lines.push(`export { f${index} as renamed${index} };`);
  lines.push(`export const c${index} = ${module.readsAtLoad === undefined ? module.value : 'early(false)'};`);
  return lines.join('\n');
}

function barrelLine({ exportsByName, repointedTo, isUnlisted }, index) {
  if (isUnlisted) return '';
  if (repointedTo !== undefined)
    return `export { c${index} } from './m${index}'; export { f${repointedTo} as f${index} } from './m${repointedTo}';`;
  return exportsByName ? `export { f${index}, c${index} } from './m${index}';` : `export * from './m${index}';`;
}

function testText({ names, style, mocks, isDeep }, index) {
  const from = { named: '', members: 'lib.', later: "require('./lib')." }[style];
  const values = names.map((name) => from + name + (name.startsWith('f') ? `(${isDeep})` : ''));
  return [
    style === 'named' ? `import { ${names.join(', ')} } from './lib';` : '',
    style === 'members' ? "import * as lib from './lib';" : '',
    mocks === undefined ? '' : `jest.mock('./lib/m${mocks}');`,
    `test('sees', () => {`,
    `  const values = [${values.join(', ')}];`,
    `  globalThis.report('t${index}', [values, globalThis.effects, globalThis.hooks.map((hook) => hook())]);`,
    index === 0 ? '  expect(1).toMatchSnapshot();' : '',
    '});',
  ].join('\n');
}

/** From each path to its text. */
function filesOf({ modules, tests, json, setup, mock, snapshot }) {
  const linesOf = (isInner) =>
    modules.map((module, index) => (module.isInInnerBarrel === isInner ? barrelLine(module, index) : ''));
  const files = {
    'lib/index.js': [...linesOf(false), "export * from './inner';"].join('\n'),
    'lib/inner.js': [...linesOf(true), 'export {};'].join('\n'),
    'lib/effect.js': "globalThis.effects.push('effect');",
    'lib/data.json': json === 'broken' ? '{' : `{ "value": ${json} }`,
    'setup.js': `Object.assign(globalThis, { effects: [${setup}], hooks: [] });
      globalThis.report = (name, seen) => require('fs').writeFileSync(__dirname + '/../seen/' + name, JSON.stringify(seen));`,
    '__snapshots__/t0.test.js.snap': `// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n\nexports[\`sees 1\`] = \`${snapshot}\`;\n`,
  };
  for (const [index, module] of modules.entries()) {
    if (!module.isDeleted) files[`lib/m${index}/index.js`] = moduleText(module, index, '..');
    if (module.shadow) files[`lib/m${index}.js`] = moduleText(module.shadow, index, '.');
  }
  for (const [index, test] of tests.entries()) {
    files[`t${index}.test.js`] = testText(test, index);
    if (test.mocks === undefined) continue;
    files[`lib/m${test.mocks}/__mocks__/index.js`] =
      `export const f${test.mocks} = () => 'mock ${mock}';\nexport const c${test.mocks} = 'mock';`;
  }
  return files;
}

const toggle = (key) => (module) => Object.assign(module, { [key]: !module[key] });

/** Each takes a module, and `{ project, index, random }`. */
const EDITS = {
  'change a result': (module) => Object.assign(module, { value: module.value + 100 }),
  'add or remove an effect': toggle('hasEffect'),
  'add or remove an import of an effect': toggle('importsEffect'),
  'add or remove an effect in a function': toggle('hasEffectInCall'),
  'add or remove a callback': toggle('hasHook'),
  throw: (module, { random }) => Object.assign(module, { throws: random.pick(['statement', 'initializer', 'call']) }),
  'import another name': (module, { index, random }) =>
    Object.assign(module, {
      calls: index > 0 ? [{ name: `f${random.below(index)}`, isThroughBarrel: random.chance(30) }] : [],
    }),
  'rename an export': toggle('isRenamed'),
  'move an export'(module, { project, index }) {
    module.isRenamed = true;
    project.modules[(index + 1) % MODULES].alsoExports = `f${index}`;
  },
  'export a name that another has': (module, { index }) =>
    Object.assign(module, { alsoExports: `f${(index + 1) % MODULES}` }),
  'repoint a barrel': (module, { index, random }) => Object.assign(module, { repointedTo: random.below(index + 1) }),
  'take a line from a barrel': toggle('isUnlisted'),
  'shadow a file': (module) =>
    Object.assign(module, { shadow: module.shadow ? undefined : { ...module, value: -1, hasEffect: false } }),
  'delete a file': toggle('isDeleted'),
  'edit a mock': (_, { project }) => Object.assign(project, { mock: project.mock + 1 }),
  'edit the set-up file': (_, { project }) => Object.assign(project, { setup: project.setup + 1 }),
  'edit JSON': (_, { project, random }) => Object.assign(project, { json: random.pick([2, 3, 4, 'broken']) }),
  'edit a snapshot': (_, { project }) => Object.assign(project, { snapshot: 2 }),
};

/** A copy of a project with up to three edits, and their names. Most change a result, as only then much can be left out. */
function randomEdits(original, random) {
  const project = structuredClone(original);
  const names = Array.from({ length: 1 + random.below(3) }, () =>
    random.chance(50) ? 'change a result' : random.pick(Object.keys(EDITS)),
  );
  const edits = names.map((name) => {
    const index = random.below(MODULES);
    EDITS[name](project.modules[index], { project, index, random });
    return `${name} (m${index})`;
  });
  return { project, edits };
}

module.exports = { filesOf, randomEdits, randomProject, randomSource };
