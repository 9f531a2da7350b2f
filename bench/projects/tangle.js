// Writes an application that is one big cycle: tangle.js FOLDER barrel|direct layered|dense
// It has 20 features of 75 modules, and nine modules in ten import from the top-level barrel that they are behind.
// Some extend a class of another module, five pairs work in one order only, and ten register themselves.
// A module of `layered` uses its own feature and the first two; one of `dense` uses any earlier module.
// In `direct` every import names its module, so that project loads exactly what its tests need.
const fs = require('node:fs');
const path = require('node:path');

const [root, style, shape] = process.argv.slice(2);
const FEATURES = 20;
const SIZE = 75;
const TOTAL = FEATURES * SIZE;

let seed = 1;
const random = (below) => (seed = (seed * 48271) % 2147483647) % below;

function write(file, lines) {
  fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
  fs.writeFileSync(path.join(root, file), lines.join('\n') + '\n');
}

const fileOf = (i) => `f${Math.floor(i / SIZE)}/M${i}`;
const importOf = (i, top, isDirect) =>
  `import { M${i} } from '${top}${isDirect || style === 'direct' ? `/${fileOf(i)}` : ''}';`;
/** Module i and the next refer to each other, and the next extends it. */
const startsPair = (i) => i % 300 === 150;

function usedBy(i) {
  if (shape === 'dense') return [random(i), random(i), i - 1 - random(10)];
  const place = i % SIZE;
  return [random(Math.min(i, 2 * SIZE)), ...(place > 0 ? [i - 1 - random(place), i - 1 - random(place)] : [])];
}

for (let i = 0; i < TOTAL; i++) {
  const isDirect = random(10) === 0;
  const earlier = i < 10 ? [] : [...new Set(usedBy(i))];
  const extendsAnother = random(5) === 0;
  const base = startsPair(i - 1) ? i - 1 : extendsAnother ? earlier[0] : undefined;
  const used = [...new Set([...earlier, ...(base === undefined ? [] : [base])])];
  // The top-level barrel has a feature's names only once that feature has loaded.
  const isNear = (other) => other === base && !isDirect && style !== 'direct' && other >= i - (i % SIZE);
  write(`src/${fileOf(i)}.js`, [
    ...used.map((other) => importOf(other, isNear(other) ? '.' : '..', isDirect)),
    // A direct import of the pair would break it, so that project has to require the second one late.
    ...(startsPair(i) && style !== 'direct' ? [importOf(i + 1, '..', false)] : []),
    `export class M${i}${base === undefined ? '' : ` extends M${base}`} {`,
    `  static parts() { return [${used.map((other) => `M${other}`)}]; }`,
    ...(startsPair(i)
      ? [`  static child() { return ${style === 'direct' ? `require('./M${i + 1}').` : ''}M${i + 1}; }`]
      : []),
    '}',
    ...(i % 150 === 5 ? [`(globalThis.registry ??= []).push(${i});`] : []),
  ]);
}
const range = (length, from = 0) => Array.from({ length }, (_, i) => from + i);
for (const feature of range(FEATURES)) {
  write(
    `src/f${feature}/index.js`,
    range(SIZE, feature * SIZE).map((i) => `export * from './M${i}';`),
  );
}
write(
  'src/index.js',
  range(FEATURES).map((feature) => `export * from './f${feature}';`),
);

const registered = range(TOTAL).filter((i) => i % 150 === 5);
for (const test of range(20)) {
  const pair = 150 + 300 * (test % 5);
  const other = random(TOTAL / 2) * 2 + 1;
  write(`test/t${test}.test.js`, [
    ...(style === 'direct' ? registered.map((i) => `import '../src/${fileOf(i)}';`) : []),
    importOf(pair, '../src'),
    importOf(other, '../src'),
    `test('parts', () => expect(M${other}.parts()).not.toContain(undefined));`,
    `test('cycle', () => expect(Object.getPrototypeOf(M${pair}.child())).toBe(M${pair}));`,
    `test('effects', () => expect(globalThis.registry).toEqual([${registered}]));`,
  ]);
}
write('package.json', ['{ "name": "tangle" }']);
write('babel.config.js', [`module.exports = { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] };`]);
write('jest.config.js', [`module.exports = { transform: { '\\\\.js$': process.env.TRANSFORMER || 'babel-jest' } };`]);
