const fs = require('node:fs');
const path = require('node:path');
const babel = require('@babel/core');
const { pluginTester } = require('babel-plugin-tester/pure');
const plugin = require('babel-plugin-barrel-boost');
const { PACKAGE, PRESETS, Project, expectSuccess } = require('../support/project');

const FIXTURES = path.join(PACKAGE, '__fixtures__');

// Each case's options.json holds Babel's options for it beside the plugin's own.
const BABEL_KEYS = ['presets', 'parserOpts'];
const pick = (options, isBabel) =>
  Object.fromEntries(Object.entries(options).filter(([key]) => BABEL_KEYS.includes(key) === isBabel));

const cases = fs.readdirSync(FIXTURES).flatMap((group) =>
  fs.readdirSync(path.join(FIXTURES, group)).map((name) => {
    const folder = path.join(FIXTURES, group, name);
    const files = fs.readdirSync(folder);
    const options = files.includes('options.json') ? require(path.join(folder, 'options.json')) : {};
    const [code, output] = ['code.', 'output.'].map((start) => files.find((file) => file.startsWith(start)));
    return { group, title: `${group}/${name}`, folder, code, output, options };
  }),
);

pluginTester({
  plugin,
  title: 'the output',
  titleNumbering: false,
  tests: cases.map(({ title, folder, code, output, options }) => ({
    title,
    codeFixture: path.join(folder, code),
    outputFixture: path.join(folder, output),
    pluginOptions: pick(options, false),
    babelOptions: { root: folder, ...pick(options, true) },
  })),
});

/** Runs a module, with the text of `textFrom`, in a registry of its own, and returns its exports with the effects that it had. */
function run(entry, textFrom = entry) {
  const registry = new Map();
  globalThis.log = [];
  const load = (file) => {
    if (file.endsWith('.json')) return JSON.parse(fs.readFileSync(file, 'utf8'));
    if (registry.has(file)) return registry.get(file).exports;
    const module = { exports: {} };
    registry.set(file, module);
    const { code } = babel.transformFileSync(file === entry ? textFrom : file, {
      presets: [...PRESETS, ...(file.endsWith('.js') ? ['@babel/preset-flow'] : [])],
      plugins: [['@babel/plugin-proposal-decorators', { version: 'legacy' }]],
    });
    const isFile = (name) => fs.statSync(name, { throwIfNoEntry: false })?.isFile();
    const require = (request) => {
      const stem = path.resolve(path.dirname(file), request);
      return load(['', '.js', '.ts', '/index.js', '/index.ts'].map((end) => stem + end).find(isFile));
    };
    new Function('module', 'exports', 'require', code)(module, module.exports, require);
    return module.exports;
  };
  const exports = JSON.stringify(load(entry), (_, value) => (typeof value === 'function' ? String(value) : value));
  return { exports, log: globalThis.log };
}

describe('the output behaves as the input', () => {
  test.each(cases.filter(({ group }) => group !== 'mocks'))('$title', ({ folder, code, output }) => {
    const expected = run(path.join(folder, code));
    expect(expected.exports).not.toBe('{}');
    expect(run(path.join(folder, code), path.join(folder, output))).toEqual(expected);
  });

  test.each([
    ['as written', 'plain', undefined, '{code,output}'],
    ['through the transformer in origin mode', 'transformer', { mocks: 'origin' }, 'code'],
  ])('mocks, in Jest, %s', async (_, via, options, names) => {
    const project = new Project().configureJest({ via, options, jest: { testMatch: [`**/${names}.js`] } });
    fs.cpSync(path.join(FIXTURES, 'mocks'), project.path('mocks'), { recursive: true });
    expectSuccess(await project.jest());
  });
});
