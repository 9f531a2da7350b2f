// The first pass over compiled code must say what the parser says, or else say nothing.
const babel = require('@babel/core');
const swc = require('@swc/core');
const fc = require('fast-check');
const typescript = require('typescript');
const { readCompiledHeader } = require('../../dist/core/facts/compiled-header');
const { readFacts } = require('../../dist/core/facts/read');

const withBabel = (options) => (source) =>
  babel.transformSync(source, {
    configFile: false,
    plugins: [[require.resolve('@babel/plugin-transform-modules-commonjs'), options]],
  }).code;
const withTsc = (options) => (source) =>
  typescript.transpile(source, { module: 'commonjs', target: 'es2022', esModuleInterop: true, ...options });
const COMPILERS = {
  Babel: withBabel({}),
  'Babel in loose mode': withBabel({ loose: true }),
  'Babel with lazy imports': withBabel({ lazy: () => true }),
  tsc: withTsc({}),
  'tsc with tslib': withTsc({ importHelpers: true }),
  SWC: (source) => swc.transformSync(source, { module: { type: 'commonjs' }, jsc: { target: 'es2022' } }).code,
};

const IMPORTS = `import { a, b } from './named'; import c from './default'; import * as all from './all';
  import d, { e } from './both'; import './bare'; import { f } from './named';`;
const VALUES = ['a', 'b', 'c', 'd', 'e', 'f', 'all.one', 'all.two', 'a.deep'];
/** `@` stands for an imported value. */
const USES =
  `@|@()|@?.()|(@)()|new @()|@\`text\`|[...@]|{ key: @ }|@ === 1|@ ? 1 : 2|run(@)|run(@)()|other.a|other._named.b
  |@ / 2|/["'{]/.test(@)|\`\${@}\`|() => @|(a) => a|function (all) { return all.three; }|all|all[key]|all.one = 1
  |all.one++|delete all.two|'a' in @|require('./late')|import('./later')|typeof @|!@|all.é`.split(/\s*\|/);
const STATEMENTS = [
  (use, n) => `export const v${n} = (${use});`,
  (use, n) => `const v${n} = (${use}); export { v${n} };`,
  (use, n) => `export function v${n}() { return (${use}); }`,
  (use) => `if (flag) { run(${use}); }`,
  (use, n) => `/* a \`comment\` { */ export class V${n} { field = (${use}); }`,
  (use, n) => `export const v${n} = \`\nvar _text = require("./text");\n\${(${use})}\`;`,
];
const sources = fc
  .array(fc.tuple(...[STATEMENTS, USES, VALUES].map((list) => fc.constantFrom(...list))), { maxLength: 3 })
  .map((parts) => parts.map(([statement, use, value], n) => statement(use.replace('@', value), n)))
  .map((statements) => [IMPORTS, ...statements].join('\n'));

const answersIn = ({ requests, uses = [] }) => ({
  paths: requests.map(({ source }) => source),
  uses: uses.map(([path, ...all]) => [path, all.map((use) => ({ ...use, names: use.names.toSorted() }))]),
});

test.each(Object.keys(COMPILERS))('it agrees with the parser on what %s writes', (name) => {
  let answered = 0;
  const agrees = (source) => {
    const code = COMPILERS[name](source);
    const header = readCompiledHeader(code);
    if (!header) return;
    answered++;
    expect(answersIn(header)).toEqual(answersIn(readFacts(code, 'compiled.js')));
  };
  const numRuns = Number(process.env.RUNS ?? 100);
  fc.assert(fc.property(sources, agrees), { numRuns });
  if (!name.includes('lazy')) expect(answered).toBeGreaterThan(numRuns / 5);
});

test('it leaves test code to the parser', () =>
  expect(readCompiledHeader(COMPILERS.Babel("import { a } from './a'; it.each([])('works', a);"))).toBeUndefined());
