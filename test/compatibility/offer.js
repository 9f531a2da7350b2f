// What a build of the package offers to programs. `node offer.js FOLDER > release.json` records that of a release.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const FILES = {
  'package.json': '{ "name": "project" }',
  'lib/index.js': "import './setup';\nexport * from './a';\nexport * from './b';\nexport * from './ring';\n",
  'lib/setup.js': 'globalThis.ready = true;\n',
  'lib/a.js': 'export const a = 1, twice = 1;\n',
  'lib/b.js': 'export const b = 2, twice = 2;\n',
  'lib/ring.js': "import { a } from '.';\nexport const ring = () => a;\n",
  'app.js': "import { a } from './lib';\nimport os from 'os';\na(os);\n",
  'whole.js': "import * as lib from './lib';\nuse(lib);\n",
  'next.js': "// @barrel-boost no-boost-next\nimport { a } from './lib';\n",
  'file.js': "// @babel-jest-boost no-boost\nimport { a } from './lib';\n",
  'bad.js': '(',
  'named/Button.ts': 'export const Button = 1;\nexport interface ButtonProps {}\n',
  'named/date-picker.ts': 'export default function DatePicker() {}\n',
  'stars/size.js': 'export const size = 1;\n',
  'stars/index.js': 'export const own = 1\nexport { a } from "../lib/a"\n',
  'suite/jest.config.js': 'module.exports = {};\n',
  'suite/a.test.js': "test('a', () => {});\n",
};

const GENERATE = [
  ['generate', 'named', '--named'],
  ['generate', 'stars', '--extensions'],
];
const COMMANDS = [
  ...['app.js', 'whole.js', 'next.js', 'file.js', 'none.js'].map((file) => ['explain', file]),
  ['audit'],
  ['audit', '--check'],
  ['fix', 'app.js', 'whole.js', 'bad.js'],
  ['verify', '--', '--rootDir=suite', '--config=suite/jest.config.js'],
  ['generate', 'named', '--named', '--check'],
  ['generate', 'stars'],
  ['init'],
  ['audit', '--barrel', 'lib/index.js'],
  ['fix', 'app.js', '--prune'],
  ['generate', 'named', '--stars', '--check'],
];

const OPTIONS = {
  importIgnorePatterns: [/^a/, '^b'],
  ignoreNodeModules: true,
  jestConfig: {},
  mocks: 'origin',
  alias: { '@': './lib' },
  sideEffects: ['lib/b.js'],
  pureBarrels: {},
};

/** Words for people, and times, may change. Only their type is promised. */
const FREE = /^(why|remedy|message|error|seconds)$/;

function inProject(files, use) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-offer-')));
  try {
    for (const [name, text] of Object.entries({ ...FILES, ...files })) {
      fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
      fs.writeFileSync(path.join(root, name), text);
    }
    return use(root);
  } finally {
    fs.rmSync(root, { recursive: true });
  }
}

function run(home, root, args) {
  const cli = path.join(home, require(path.join(home, 'package.json')).bin['barrel-boost']);
  const env = { ...process.env, BARREL_BOOST_CACHE: path.join(root, '.cache') };
  return spawnSync(process.execPath, [cli, ...args], { cwd: root, env, encoding: 'utf8' });
}

function readEntries(home) {
  const { name, exports } = require(path.join(home, 'package.json'));
  const script = `(async () => {
    const kinds = (entry) => ({ itself: typeof entry, ...Object.fromEntries(Object.keys(entry).map((key) => [key, typeof entry[key]])) });
    const entries = {};
    for (const key of ${JSON.stringify(Object.keys(exports).filter((key) => !key.endsWith('.json')))}) {
      const id = ${JSON.stringify(name)} + key.slice(1);
      entries[key] = { required: kinds(require(id)), imported: kinds(await import(id)) };
    }
    console.log(JSON.stringify(entries));
  })()`;
  return JSON.parse(spawnSync(process.execPath, ['-e', script], { cwd: home, encoding: 'utf8' }).stdout);
}

function readOffer(home) {
  const flagsOf = (root, name) => run(home, root, [name, '--help']).stdout.match(/(?<=^ {2})--[\w-]+( [A-Z]+\b)?/gm);
  const resultOf = (root, [name, ...args]) => {
    const { status, stdout } = run(home, root, [name, '--json', ...args]);
    return { status, json: JSON.parse(stdout, (key, value) => (FREE.test(key) ? typeof value : value)) };
  };
  return {
    entries: readEntries(home),
    ...inProject({}, (root) => ({
      flags: Object.fromEntries(
        COMMANDS.map(([name]) => [name, Object.fromEntries(flagsOf(root, name).map((flag) => [flag, true]))]),
      ),
      commands: Object.fromEntries(COMMANDS.map((args) => [args.join(' '), resultOf(root, args)])),
    })),
    barrels: inProject({}, (root) => {
      for (const args of GENERATE) run(home, root, args);
      return Object.fromEntries(
        ['named/index.ts', 'stars/index.js'].map((file) => [file, fs.readFileSync(path.join(root, file), 'utf8')]),
      );
    }),
  };
}

if (require.main === module) console.log(JSON.stringify(readOffer(path.resolve(process.argv[2])), null, 2));

module.exports = { GENERATE, OPTIONS, inProject, readOffer, run };
