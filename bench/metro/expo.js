// Exports an Expo app for iOS in three ways, and prints a table. Then it renders the app's screens without and with us.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { runNative } = require('../../test/hosts/support/run-native');
const { FOLDER, entry, installed } = require('../workplace');

const VARIANTS = {
  plain: {},
  'barrel-boost': { WRAPPER: entry('metro') },
  "Expo's tree shaking": { EXPO_UNSTABLE_METRO_OPTIMIZE_GRAPH: '1', EXPO_UNSTABLE_TREE_SHAKING: '1' },
};

const root = installed('expo');
const scratchOf = (name) => path.join(FOLDER, `expo-${Object.keys(VARIANTS).indexOf(name)}`);

/** Returns the seconds that it took. Metro keeps its caches in the temporary folder. */
function expo(name, args, more) {
  const caches = { TMPDIR: scratchOf(name), BARREL_BOOST_CACHE: path.join(scratchOf(name), 'facts') };
  const env = {
    ...process.env,
    EXPO_OFFLINE: '1',
    EXPO_NO_TELEMETRY: '1',
    CI: '1',
    ...caches,
    ...VARIANTS[name],
    ...more,
  };
  const start = performance.now();
  const cli = path.join(root, 'node_modules', 'expo', 'bin', 'cli');
  execFileSync(process.execPath, [cli, ...args, '--platform', 'ios', '--max-workers', '2'], {
    cwd: root,
    env,
    stdio: 'pipe',
  });
  return (performance.now() - start) / 1000;
}

function measure(name) {
  fs.rmSync(scratchOf(name), { recursive: true, force: true });
  fs.mkdirSync(scratchOf(name));
  const times = [0, 1].map(() => `${expo(name, ['export', '--no-bytecode', '--no-minify']).toFixed(1)} s`);
  const folder = path.join(root, 'dist', '_expo', 'static', 'js', 'ios');
  const code = fs.readFileSync(path.join(folder, fs.readdirSync(folder)[0]), 'utf8');
  const counts = [code.match(/^__d\(/gm).length, Buffer.byteLength(code)].map((count) => count.toLocaleString('en-US'));
  console.log(`| ${[name, ...counts, ...times].join(' | ')} |`);
}

async function render(name) {
  const output = path.join(scratchOf(name), 'render.js');
  const flags = ['--dev', 'false', '--minify', 'false', '--entry-file', 'render.js', '--bundle-output', output];
  expo(name, ['export:embed', ...flags], { RENDER: '1' });
  // The router makes up a key for each screen, and how far an animation has come depends on the clock.
  const screens = await runNative(fs.readFileSync(output, 'utf8'));
  return JSON.stringify(screens, (_, value) => value?.toValue ?? value).replace(/-[\w-]{21}"/g, '"');
}

async function main() {
  console.log('| Build | Modules | Bundle bytes | Cold build | Warm build |\n| --- | ---: | ---: | ---: | ---: |');
  Object.keys(VARIANTS).forEach(measure);
  const [plain, ours] = [await render('plain'), await render('barrel-boost')];
  assert.match(plain, /"Go"/);
  assert.equal(ours, plain);
  console.log(`\nBoth bundles render the same ${plain.match(/"type":/g).length} native views.`);
  process.exit();
}

void main();
