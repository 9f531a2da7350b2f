// One script of each module serves all test files of a process. Nothing but the time may show that.
const { Project, expectSuccess } = require('../support/project');

const each = (text) => Object.fromEntries([...'abc'].map((name) => [`${name}.test.js`, text]));

/** Logs each time that V8 is given the text of kit. */
const COUNT_COMPILES = `const vm = require('vm');
  const note = ({ filename } = {}) => /kit/.test(filename) && require('fs').appendFileSync('../loaded.log', 'kit\\n');
  vm.Script = new Proxy(vm.Script, { construct: (Script, args) => (note(args[1]), new Script(...args)) });
  vm.compileFunction = new Proxy(vm.compileFunction, { apply: (run, _, args) => (note(args[2]), run(...args)) });`;

const FILES = {
  'count.cjs': COUNT_COMPILES,
  'node_modules/kit/index.js': `exports.first = new Error().stack;
    exports.second = () => eval('new Error().stack');
    exports.list = [];
    exports.load = new Function('path', 'return imp' + 'ort(path)'); // the last line has no end`,
  'half.js': 'export const half = (n) => (n > 9 ? 0 : n / 2);\nexport const unused = () => 1;',
  ...each(`import { first, second, list } from 'kit';
    import { half } from './half';
    test('has its own instance', () => {
      const frames = (stack) => stack.match(/.*kit.*/g);
      require('fs').writeFileSync('frames.json', JSON.stringify([frames(first), frames(second())]));
      expect([list.push(1), list instanceof Array, half(2)]).toMatchInlineSnapshot();
    });`),
};

describe.each([29, 30])('Jest %d', (version) => {
  const run = async (project, args, { nodeOptions = '', ...options } = {}) => {
    const env = { NODE_OPTIONS: `--require ./count.cjs ${nodeOptions}` };
    expectSuccess(await project.jest(['-i', '--ci=false', ...args], { env, ...options }));
    return project.loadedNames().length;
  };
  const create = (files, via = 'wrapper') =>
    new Project(files).configureJest({ via, version, jest: { prettierPath: null } });

  test('compiles a module once, with the stack traces and inline snapshots of plain Jest', async () => {
    const [plain, ours] = [create(FILES, 'plain'), create(FILES)];
    expect([await run(plain, []), await run(ours, [])]).toEqual([3, 1]);
    for (const file of ['frames.json', 'c.test.js'])
      expect(ours.read(file).replaceAll(ours.root, plain.root)).toBe(plain.read(file));
  });

  test('shares the test framework too under the transformer, from the second test file on', async () => {
    const count = COUNT_COMPILES.replace('/kit/', '/jestAdapterInit/');
    const files = { ...each("test('runs', () => {});"), 'count.cjs': count };
    // A set-up file that the transformer compiles would have it attach before the framework loads.
    const jest = { transformIgnorePatterns: ['probe\\.cjs'] };
    const project = new Project(files).configureJest({ via: 'transformer', version, jest });
    expect(await run(project, [])).toBe(2);
  });

  test.each(['babel', 'v8'])("has plain Jest's coverage by %s", async (provider) => {
    const coverageOf = async (project) => {
      await run(project, ['--coverage', `--coverageProvider=${provider}`, '--coverageReporters=lcovonly']);
      return project.read('coverage/lcov.info');
    };
    expect(await coverageOf(create(FILES))).toBe(await coverageOf(create(FILES, 'plain')));
  });

  test('keeps no script under a debugger', async () =>
    expect(await run(create(FILES), [], { nodeOptions: '--inspect=127.0.0.1:0' })).toBe(3));

  test('answers import() in the test file that is running', async () => {
    const tests = each(`const { load } = require('kit');
      test.each([load, require('loader')])('imports', async (importOf) =>
        expect((await importOf(require.resolve('./list.mjs'))).default).toBeInstanceOf(Array));`);
    const files = { 'node_modules/loader/index.js': 'module.exports = (path) => import(path);' };
    const project = create({ ...FILES, ...tests, ...files, 'list.mjs': 'export default [];' });
    expect(await run(project, [], { esm: true })).toBe(1);
  });
});

// Jest 29 needs a native package to detect leaks.
test("a kept script keeps no test file's environment alive", async () => {
  const files = { ...FILES, ...each("require('kit'); test('loads', () => {});") };
  const project = new Project(files).configureJest({ via: 'wrapper' });
  // On a cold cache, Jest reports the first test file as leaking whether or not scripts are kept.
  expectSuccess(await project.jest());
  expectSuccess(await project.jest(['-i', '--detectLeaks']));
});
