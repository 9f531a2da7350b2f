// npm run demo: writes a small design system with a barrel and five test files, and runs them without and with us:
// twice whole, and then those related to an edit.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-demo-')));
const counts = path.join(root, 'counts');

function write(name, text) {
  fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
  fs.writeFileSync(path.join(root, name), text);
}

fs.cpSync(path.join(__dirname, 'suite'), root, { recursive: true });
const icons = Array.from({ length: 600 }, (_, i) => `Icon${i}`);
for (const name of icons) write(`src/icons/${name}.js`, `export const ${name} = () => '<svg id="${name}"/>';\n`);
write('src/icons/index.js', icons.map((name) => `export * from './${name}';\n`).join(''));
write('package.json', '{}');
write(
  'babel.config.json',
  JSON.stringify({ presets: [[require.resolve('@babel/preset-env'), { targets: { node: 'current' } }]] }),
);
write(
  'count.cjs',
  `afterAll(() => {
    const own = Object.keys(require.cache).filter((file) => file.startsWith(${JSON.stringify(path.join(root, 'src'))}));
    require('fs').appendFileSync(${JSON.stringify(counts)}, '.'.repeat(own.length));
  });`,
);

const CONFIG = JSON.stringify({
  cacheDirectory: path.join(root, '.cache'),
  setupFilesAfterEnv: ['<rootDir>/count.cjs'],
});
const WRAPPER = `require(${JSON.stringify(require.resolve('babel-plugin-barrel-boost/jest'))}).withBarrelBoost`;

function run(config, ...more) {
  write('jest.config.js', `module.exports = ${config};`);
  fs.writeFileSync(counts, '');
  const start = performance.now();
  const args = [require.resolve('jest/bin/jest'), '--runInBand', '--json', ...more];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  const seconds = `${((performance.now() - start) / 1000).toFixed(1)} s`;
  const { numPassedTests: tests, numTotalTestSuites: files } = JSON.parse(stdout);
  return { seconds, tests, files, modules: fs.statSync(counts).size };
}

const EDITED = 'src/format.js';
const original = fs.readFileSync(path.join(root, EDITED), 'utf8');

/** Runs the tests that are related to a small edit, as watch mode or a pre-commit hook does. */
function runAfterEdit(config) {
  write(EDITED, original.replace('cents / 100', 'cents * 0.01'));
  const result = run(config, '--findRelatedTests', EDITED);
  write(EDITED, original);
  return result;
}

const row = (name, ...cells) => console.log(name.padEnd(16) + cells.map((cell) => String(cell).padStart(16)).join(''));
try {
  row('', 'tests passed', 'modules loaded', 'cold cache', 'warm cache', 'after an edit');
  for (const [name, config] of Object.entries({ 'plain Jest': CONFIG, 'barrel-boost': `${WRAPPER}(${CONFIG})` })) {
    fs.rmSync(path.join(root, '.cache'), { recursive: true, force: true });
    const [cold, warm] = [run(config), run(config)];
    const edit = runAfterEdit(config);
    row(name, warm.tests, warm.modules, cold.seconds, warm.seconds, `${edit.files} files, ${edit.seconds}`);
  }
} finally {
  fs.rmSync(root, { recursive: true });
}
