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

/** Returns the seconds that it took, and those of the processors. Metro keeps its caches in the temporary folder. */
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
  const cli = path.join(root, 'node_modules', 'expo', 'bin', 'cli');
  const command = [process.execPath, cli, ...args, '--platform', 'ios', '--max-workers', '2'];
  // Only the shell can tell the processor time of a child and its workers.
  const timed = 'TIMEFORMAT="%R %U %S"; { time "$@" >/dev/null 2>&3; } 3>&2 2>&1';
  const options = { cwd: root, env: { ...env, LC_ALL: 'C' }, stdio: 'pipe', encoding: 'utf8' };
  const [wall, user, system] = execFileSync('bash', ['-c', timed, '-', ...command], options)
    .split(' ')
    .map(Number);
  return { wall, processor: user + system };
}

/** Runs `build` while one component has another color, which no cache has seen. */
function withEdit(build) {
  const file = path.join(root, 'src', 'components', 'Due.js');
  const text = fs.readFileSync(file, 'utf8');
  fs.writeFileSync(file, text.replace("'red'", "'tan'"));
  try {
    return build();
  } finally {
    fs.writeFileSync(file, text);
  }
}

function measure(name) {
  fs.rmSync(scratchOf(name), { recursive: true, force: true });
  fs.mkdirSync(scratchOf(name));
  const build = () => expo(name, ['export', '--no-bytecode', '--no-minify']);
  const times = [build(), build(), withEdit(build)].map(
    ({ wall, processor }) => `${wall.toFixed(1)} s (${processor.toFixed(1)} s)`,
  );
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
  console.log('Processor time is in brackets.\n');
  console.log('| Build | Modules | Bundle bytes | Cold build | Warm build | After an edit |');
  console.log('| --- | ---: | ---: | ---: | ---: | ---: |');
  Object.keys(VARIANTS).forEach(measure);
  const [plain, ours] = [await render('plain'), await render('barrel-boost')];
  assert.match(plain, /"Go"/);
  assert.equal(ours, plain);
  console.log(`\nBoth bundles render the same ${plain.match(/"type":/g).length} native views.`);
  process.exit();
}

void main();
