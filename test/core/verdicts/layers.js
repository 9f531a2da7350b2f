// The ways in which a program can hide that it runs some code. Each takes the text of a function without arguments,
// and gives the text of another one that calls it. Some call it only in a part of their forms, as real code does.

const list = (length, item) => Array.from({ length }, (_, i) => item(i)).join(', ');

/** Layers that stay in one file. `n` is a random number from 0 to 99. */
exports.INLINE = {
  call: (f) => `() => (${f})()`,
  callMethod: (f) => `() => (${f}).call(null)`,
  apply: (f) => `() => Reflect.apply(${f}, null, [])`,
  bind: (f) => `(${f}).bind(null)`,
  boundArgument: (f) => `((run) => run()).bind(null, ${f})`,
  optionalCall: (f) => `() => ({ run: ${f} }).run?.()`,
  condition: (f, n) => `() => { if (${n} > 20) (${f})(); }`,
  unknownCondition: (f) => `() => { if (process.env.NO_SUCH_FLAG) return; (${f})(); }`,
  logical: (f) => `() => process.env.NO_SUCH_FLAG || (${f})()`,
  logicalAssignment: (f) => `() => { let kept = null; kept ??= (${f})(); }`,
  earlyReturn: (f) =>
    `() => { let run = ${f}; (() => { if (!process.env.NO_SUCH_FLAG) return; run = () => {}; })(); run(); }`,
  overwritten: (f) => `() => { let run = () => {}; run = ${f}; run(); }`,
  notOverwritten: (f) => `() => { let run = ${f}; if (process.env.NO_SUCH_FLAG) run = () => {}; run(); }`,
  noMatch: (f) => `() => 'a'.match(/b/) === null && (${f})()`,
  matchGroups: (f) => `() => /(?<a>a)/.exec('a').groups && (${f})()`,
  errorStack: (f) => `() => new Error().stack && (${f})()`,
  parsedText: (f) => `() => JSON.parse('"2.0"').slice(0, 1) === '2' && (${f})()`,
  hoistedVar: (f) => `() => { if (process.env.NO_SUCH_FLAG) { var isSet = true; } if (!isSet) (${f})(); }`,
  switch: (f, n) => `() => { switch (${n % 3}) { case 0: case 1: (${f})(); break; default: } }`,
  label: (f) => `() => { let run = ${f}; done: { if (!process.env.NO_SUCH_FLAG) break done; run = () => {}; } run(); }`,
  catch: (f) => `() => { try { null.a; } catch { (${f})(); } }`,
  finally: (f) => `() => { try { return 1; } finally { (${f})(); } }`,
  thrown: (f) => `() => { try { throw { run: ${f} }; } catch ({ run }) { run(); } }`,
  stoppedTry: (f) =>
    `() => { let box; try { box = { run: ${f} }; JSON.parse('{'); box.run = () => {}; } catch {} box.run(); }`,
  countedLoop: (f, n) => `() => { for (let i = 0; i < ${n * 400}; i++) if (i === ${n * 400 - 1}) (${f})(); }`,
  unknownLoop: (f) =>
    `() => { let [a, b, c] = [() => {}, () => {}, ${f}]; for (let i = 0; i < Number('3'); i++) { a(); a = b; b = c; } }`,
  boxesInLoop: (f) =>
    `() => { let box = { inner: { inner: { inner: { run: ${f} } } } }; while (box.inner) box = box.inner; box.run(); }`,
  closureOfRound: (f) =>
    `() => { const all = [${f}, () => {}, () => {}], later = []; for (let i = 0; i < 2; i++) later.push(() => all[i]()); later[0](); }`,
  doWhile: (f) => `() => { do { (${f})(); } while (false); }`,
  growingQueue: (f) => `() => { const queue = [() => queue.push(${f})]; for (const run of queue) run(); }`,
  forIn: (f) => `() => { const all = Object.create({ run: ${f} }); for (const key in all) all[key](); }`,
  longList: (f, n) => `() => [${list(n * 3, () => '() => {}')}${n ? ',' : ''} ${f}].map((step) => step())`,
  longObject: (f, n) =>
    `() => Object.values({ ${list(n + 1, (i) => `k${i}() {}`)}, last: ${f} }).forEach((step) => step())`,
  recursion: (f, n) => `() => (function down(depth) { return depth > 0 ? down(depth - 1) : (${f})(); })(${n})`,
  reduce: (f) => `() => [1, 2].reduce((run) => (run(), ${f}), () => {})`,
  filter: (f) => `() => [1].filter(${f})`,
  sort: (f) => `() => [2, 1].sort(() => ((${f})(), 0))`,
  arrayFrom: (f) => `() => Array.from({ length: 1 }, ${f})`,
  flatMap: (f) => `() => [[${f}]].flatMap((one) => one)[0]()`,
  concat: (f) => `() => [].concat([() => {}], ${f}).pop()()`,
  splice: (f) => `() => { const all = [() => {}]; all.splice(0, 1, ${f}); all[0](); }`,
  reverse: (f) => `() => [() => {}, ${f}].reverse()[0]()`,
  replace: (f) => `() => 'a'.replace(/a/, () => ((${f})(), ''))`,
  map: (f) => `() => new Map([['run', ${f}]]).get('run')()`,
  mapKey: (f) => `() => new Map().set(${f}, 1).forEach((_, run) => run())`,
  set: (f) => `() => { for (const run of new Set([${f}])) run(); }`,
  entries: (f) => `() => Object.fromEntries(Object.entries({ run: ${f} })).run()`,
  computedKey: (f) => `() => { const box = { run() {} }; box[String('run')] = ${f}; box.run(); }`,
  symbolKey: (f) => `() => { const key = Symbol(); ({ [key]: ${f} })[key](); }`,
  deleted: (f) => `() => { const box = Object.create({ run: ${f} }); box.run = () => {}; delete box.run; box.run(); }`,
  frozen: (f) => `() => { const box = Object.freeze({ run: ${f} }); try { box.run = () => {}; } catch {} box.run(); }`,
  prototypeKey: (f) => `() => ({ __proto__: { run: ${f} } }).run()`,
  spreadArguments: (f) => `() => ((_, run) => run())(...[0, ${f}])`,
  restParameter: (f) => `() => ((...all) => all[1]())(0, ${f})`,
  arguments: (f) => `() => (function () { [].slice.call(arguments, 1)[0](); })(0, ${f})`,
  defaultParameter: (f) => `(unused = (${f})()) => {}`,
  defaultProperty: (f) => `() => { const { missing = (${f})() } = {}; }`,
  tag: (f) => `() => ((parts, run) => run())\`a\${${f}}\``,
  getter: (f) => `() => ({ get value() { return (${f})(); } }).value`,
  destructuredGetter: (f) => `() => { const { value } = { get value() { return (${f})(); } }; }`,
  spreadGetter: (f) => `() => ({ ...{ get value() { return (${f})(); } } })`,
  definedGetter: (f) => `() => Object.defineProperty({}, 'value', { get: ${f} }).value`,
  copiedGetter: (f) =>
    `() => Object.defineProperties({}, Object.getOwnPropertyDescriptors({ get value() { return (${f})(); } })).value`,
  setter: (f) => `() => { ({ set value(_) { (${f})(); } }).value = 1; }`,
  assignedSetter: (f) => `() => Object.assign({ set value(_) { (${f})(); } }, { value: 1 })`,
  toString: (f) => `() => \`\${{ toString() { (${f})(); return ''; } }}\``,
  valueOf: (f) => `() => ({ valueOf() { (${f})(); return 1; } }) * 2`,
  keyToString: (f) => `() => ({})[{ toString() { (${f})(); return ''; } }]`,
  joined: (f) => `() => [[{ toString() { (${f})(); return ''; } }]].join()`,
  toJson: (f) => `() => JSON.stringify({ inner: { toJSON: ${f} } })`,
  reviver: (f) => `() => JSON.parse('1', ${f})`,
  iterator: (f) => `() => [...{ [Symbol.iterator]() { (${f})(); return [].values(); } }]`,
  hasInstance: (f) => `() => 1 instanceof { [Symbol.hasInstance]: ${f} }`,
  proxy: (f) => `() => new Proxy({}, { get: ${f} }).value`,
  generator: (f) => `() => [...(function* () { (${f})(); })()]`,
  async: (f) => `async () => { (${f})(); }`,
  promise: (f) => `() => new Promise(() => { (${f})(); })`,
  constructor: (f) => `() => new (class { constructor() { (${f})(); } })()`,
  oldConstructor: (f) =>
    `() => { function Thing() { this.start(); } Thing.prototype.start = ${f}; return new Thing(); }`,
  field: (f) => `() => new (class { #value = (${f})(); })()`,
  staticBlock: (f) => `() => class { static { (${f})(); } }`,
  computedMember: (f) => `() => class { [((${f})(), 'a')] = 1; }`,
  ancestors: (f, n) =>
    `() => new (${'class extends ('.repeat(n % 50)}class { constructor() { (${f})(); } }${') {}'.repeat(n % 50)})()`,
  override: (f) =>
    `() => new (class extends class { constructor() { this.start(); } start() {} } { start() { (${f})(); } })()`,
  superMethod: (f) =>
    `() => new (class extends class { start() { (${f})(); } } { start() { super.start(); } })().start()`,
  inheritedSetter: (f) => `() => { class A { set value(_) { (${f})(); } } class B extends A {} new B().value = 1; }`,
  returnedInstance: (f) => `() => new (function () { return { run: ${f} }; })().run()`,
  subclassOfMap: (f) => `() => new (class extends Map { get() { (${f})(); } })().get()`,
  subclassAdds: (f) => `() => new (class extends Set { add() { (${f})(); } })([1])`,
};

/**
 * Layers that cross files. `add(name, text)` makes a file of which the name is made unique, and gives that name. Each
 * gives the text of a module whose `run` calls the `run` of the module at `from`.
 */
exports.ACROSS = {
  file: (from) => `import { run as inner } from '${from}'; export const run = () => inner();`,
  namespace: (from) => `import * as all from '${from}'; export const run = () => all['r' + 'un']();`,
  computedExport: (from) => `import * as all from '${from}'; export const run = () => all[String('run')]();`,
  barrel: (from) => `export * from '${from}';`,
  instance: (from) =>
    `import { run as inner } from '${from}'; class A { go() { inner(); } } const a = new A(); export const run = () => a.go();`,
  hooks: (from, add) => {
    const hooks = add('hooks.js', 'export const hooks = []; export const run = () => hooks.forEach((hook) => hook());');
    return `import { run as inner } from '${from}'; import { hooks } from '${hooks}'; hooks.push(inner); export { run } from '${hooks}';`;
  },
  replacedVariable: (from, add) => {
    const hook = add(
      'hook.js',
      'let hook = () => {}; export const use = (next) => { hook = next; }; export const run = () => hook();',
    );
    return `import { run as inner } from '${from}'; import { use } from '${hook}'; use(inner); export { run } from '${hook}';`;
  },
  replacedMember: (from, add) => {
    const config = add(
      'config.js',
      'export const config = { on: { start() {} } }; export const run = () => config.on.start();',
    );
    return `import { run as inner } from '${from}'; import { config } from '${config}'; config.on.start = inner; export { run } from '${config}';`;
  },
  addedHandler: (from, add) => {
    const table = add(
      'table.js',
      "export const table = { name: 'a' }; export const run = () => Object.values(table).forEach((one) => typeof one === 'function' && one());",
    );
    return `import { run as inner } from '${from}'; import { table } from '${table}'; table.added = inner; export { run } from '${table}';`;
  },
  switchedOn: (from, add) => {
    const flags = add(
      'flags.js',
      `import { run as inner } from '${from}'; export const flags = { isOn: false }; export const run = () => flags.isOn && inner();`,
    );
    return `import { flags } from '${flags}'; flags.isOn = true; export { run } from '${flags}';`;
  },
  commonJsSetting: (from, add) => {
    const settings = add('settings.cjs', 'module.exports = { isOn: false };');
    return `import { run as inner } from '${from}'; import settings from '${settings}'; settings.isOn = true; export const run = () => settings.isOn && inner();`;
  },
  memberSetToNull: (from, add) => {
    const session = add('session.js', 'export const session = { user: {} };');
    return `import { run as inner } from '${from}'; import { session } from '${session}'; session.user = null; export const run = () => session.user === null && inner();`;
  },
  flagOnArray: (from, add) => {
    const queue = add('queue.js', 'export const queue = [];');
    return `import { run as inner } from '${from}'; import { queue } from '${queue}'; queue.isOpen = true; export const run = () => queue.isOpen && inner();`;
  },
  setByUnfollowedCode: (from) =>
    `import { run as inner } from '${from}'; let kept = () => {}; new Promise(() => { kept = inner; }); export const run = kept;`,
  package: (from, add) => {
    const name = add(
      'node_modules/kit/index.js',
      'exports.invoke = function (run) { if (typeof run === "function") return run(); };',
    );
    return `import { run as inner } from '${from}'; import { invoke } from '${name}'; export const run = () => invoke(inner);`;
  },
  umdPackage: (from, add) => {
    const name = add(
      'node_modules/umd/index.js',
      "(function (root, make) { typeof exports === 'object' ? (module.exports = make()) : (root.umd = make()); })(this, function () { return function (run) { run(); }; });",
    );
    return `import { run as inner } from '${from}'; import invoke from '${name}'; export const run = () => invoke(inner);`;
  },
  mjsWrapper: (from, add) => {
    const body = add('body.cjs', 'module.exports = { invoke(run) { run(); } };');
    const wrapper = add('wrapper.mjs', `import whole from '${body}'; const { invoke } = whole; export { invoke };`);
    return `import { run as inner } from '${from}'; import { invoke } from '${wrapper}'; export const run = () => invoke(inner);`;
  },
  lateRequire: (from, add) => {
    const late = add('late.cjs', `exports.run = function () { return require('${from}').run(); };`);
    return `export { run } from '${late}';`;
  },
  exportedGetter: (from, add) => {
    const getter = add(
      'getter.cjs',
      `const inner = require('${from}'); Object.defineProperty(exports, 'value', { enumerable: true, get() { inner.run(); } });`,
    );
    return `import { value } from '${getter}'; export const run = () => value;`;
  },
};

/** The writes, of which state.js can tell whether one has happened. The last few write nothing. */
exports.CORES = [
  '() => { state.value = 1; }',
  '() => { state.count++; }',
  '() => { delete state.count; }',
  '() => { state.items.push(1); }',
  '() => { state.items.length = 3; }',
  '() => { state.names.set("a", 1); }',
  '() => { [state.value] = [1]; }',
  '() => { const { inner } = state; inner.value = 1; }',
  '() => { ({ ...state }).inner.value = 1; }',
  '() => { Object.values(state).at(-1).value = 1; }',
  '() => { Object.assign(state, { value: 1 }); }',
  '() => { Object.defineProperty(state, "value", { value: 1, enumerable: true }); }',
  '() => { Reflect.set(state, "value", 1); }',
  '() => { [].push.call(state.items, 1); }',
  '() => { bump(); }',
  '() => { globalThis.written = true; }',
  '() => { const own = {}; own.value = state.count; }',
  '() => [1, 2].map((n) => n * 2)',
  '() => {}',
  '() => ({ ...state, value: 1 })',
];
