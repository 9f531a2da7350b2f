// Random edits to a project of random-project.js.
const { COMPONENTS, MODULES } = require('./random-project');

const toggle = (key) => (module) => Object.assign(module, { [key]: !module[key] });
const raise =
  (key) =>
  (_, { project }) =>
    Object.assign(project, { [key]: project[key] + 1 });
/** Edits a module that has `key`, if there is one. */
const where = (key, edit) => (module, context) =>
  edit(context.project.modules.find((other) => other[key]) ?? module, context);

/** Each takes a module, and `{ project, index, random }`. */
const EDITS = {
  'change a result': (module) => Object.assign(module, { value: module.value + 100 }),
  'change a constant': (module) => Object.assign(module, { constant: module.constant + 100 }),
  'add or remove an effect': toggle('hasEffect'),
  'add or remove an import of an effect': toggle('importsEffect'),
  'add or remove an effect in a function': toggle('hasEffectInCall'),
  'add or remove a callback': toggle('hasHook'),
  'add or remove a package with a deep effect': where('importsPlugin', toggle('importsPlugin')),
  'import a package that does not load': toggle('importsModern'),
  'register another name': where('registers', (module, { random }) =>
    Object.assign(module, { registers: random.pick(['a', 'b', undefined]), isMarkedPure: random.chance(30) }),
  ),
  'read a setting as it loads': (module, { random }) =>
    Object.assign(module, { setting: random.pick(['size', 'box']) }),
  throw: (module, { random }) =>
    Object.assign(module, {
      throws: random.pick(['statement', 'initializer', 'call', 'in a browser', 'outside a browser']),
    }),
  'import another name': (module, { index, random }) =>
    Object.assign(module, {
      calls: index > 0 ? [{ name: `f${random.below(index)}`, isThroughBarrel: random.chance(30) }] : [],
    }),
  'call another module as it loads': (module, { index, random }) =>
    Object.assign(module, { readsAtLoad: index > 0 ? random.below(index) : undefined }),
  'rename an export': toggle('isRenamed'),
  'move an export'(module, { project, index }) {
    module.isRenamed = true;
    project.modules[(index + 1) % MODULES].alsoExports = `f${index}`;
  },
  'export a name that another has': (module, { index }) =>
    Object.assign(module, { alsoExports: `f${(index + 1) % MODULES}` }),
  'repoint a barrel': (module, { index, random }) => Object.assign(module, { repointedTo: random.below(index + 1) }),
  'take a line from a barrel': toggle('isUnlisted'),
  'move a line to another barrel': toggle('isInInnerBarrel'),
  'add a component': (_, { project, index, random }) =>
    project.components.push({ kind: random.pick(Object.keys(COMPONENTS)), line: index }),
  'shadow a file': (module) =>
    Object.assign(module, { shadow: module.shadow ? undefined : { ...module, value: -1, hasEffect: false } }),
  'delete a file': toggle('isDeleted'),
  'rename a file, and perhaps forget an importer'(module, { project, random }) {
    if (random.chance(40)) module.keptHelper = project.helper;
    project.helper += '2';
  },
  'edit a mock': raise('mock'),
  'edit the set-up file': raise('setup'),
  'edit a constant that is inlined': raise('level'),
  'edit configuration that is imported too': raise('settings'),
  "edit a worker's file": raise('job'),
  'edit JSON': (_, { project, random }) => Object.assign(project, { json: random.pick([2, 3, 4, 'broken']) }),
  'edit a fixture': (_, { project, index }) => Object.assign(project, { cases: `${project.cases} c${index}` }),
};

/** A copy of a project with some edits, and their names. Most come alone, as one that selects much would hide another. */
function randomEdits(original, random) {
  const project = structuredClone(original);
  const names = Array.from({ length: random.chance(75) ? 1 : 2 + random.below(2) }, () =>
    random.chance(20) ? 'change a result' : random.pick(Object.keys(EDITS)),
  );
  const edits = names.map((name) => {
    const index = random.below(MODULES);
    EDITS[name](project.modules[index], { project, index, random });
    return `${name} (m${index})`;
  });
  return { project, edits };
}

module.exports = { randomEdits };
