// Runs graphs as written and as rewritten, in real Jest and in real Node, and lists those that differ.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const { toFiles } = require('./graphs');

const DIST = path.join(__dirname, '..', '..', 'dist');

function writeProject(root, graphs, withMocks) {
  const folders = graphs.map((graph, i) => `${graph.isLoose ? 'loose' : 'strict'}/g${i}`);
  graphs.forEach((graph, i) => {
    fs.mkdirSync(path.join(root, folders[i]), { recursive: true });
    for (const [name, text] of Object.entries(toFiles(graph, withMocks))) {
      fs.writeFileSync(path.join(root, folders[i], name), text);
    }
  });
  return folders;
}

function node(args, root, env) {
  const options = { cwd: root, env: { ...process.env, BARREL_BOOST_CACHE: path.join(root, 'cache'), ...env } };
  delete options.env.JEST_WORKER_ID;
  const { status, stderr } = spawnSync(process.execPath, args, { ...options, encoding: 'utf8' });
  if (status !== 0 || stderr.includes('after an internal error')) throw new Error(stderr);
}

const babel = (transformer, isLoose) => {
  const plugins = [
    require.resolve('@babel/plugin-transform-export-namespace-from'),
    [require.resolve('@babel/plugin-transform-modules-commonjs'), { loose: isLoose }],
  ];
  return [transformer, { plugins, excludeJestPreset: true }];
};

/** For each output that runs in Jest, its compiler. All but the first go through the wrapper. */
const COMPILERS = {
  jest: (isLoose, dist) =>
    babel(dist ? path.join(dist, 'entries/transformer.js') : require.resolve('babel-jest'), isLoose),
  'wrapper-babel': (isLoose) => babel(require.resolve('babel-jest'), isLoose),
  'wrapper-tsc': () => require.resolve('./tsc-transformer'),
  'wrapper-swc': () => [require.resolve('@swc/jest'), { jsc: { target: 'es2022' }, sourceMaps: false }],
};

/** Each kind of compilation is one test file, which runs its graphs one after another. Without `dist` Jest is plain. */
function runInJest(root, folders, output, dist) {
  const results = {};
  const projects = ['strict', 'loose'].map((kind) => {
    const own = folders.filter((folder) => folder.startsWith(kind));
    fs.mkdirSync(path.join(root, kind), { recursive: true });
    fs.writeFileSync(
      path.join(root, kind, 'all.test.js'),
      `const observe = require(${JSON.stringify(require.resolve('./observe'))});
      test('observe', async () => {
        const results = {};
        for (const folder of ${JSON.stringify(own)}) {
          jest.resetModules();
          results[folder] = await observe(() => require('../' + folder + '/main.js'), require('../' + folder + '/changes.js'));
          jest.useRealTimers();
          delete process.env.GRAPH;
        }
        require('fs').writeFileSync(__dirname + '/../${kind}.json', JSON.stringify(results));
      }, 600000);`,
    );
    const transform = { '/g\\d+/\\w+\\.js$': COMPILERS[output](kind === 'loose', dist) };
    const wrapper = output !== 'jest' && {
      runner: path.join(dist ?? DIST, 'entries/runner.js'),
      globals: { 'barrel-boost': { fallback: false } },
    };
    return { rootDir: path.join(root, kind), cacheDirectory: path.join(root, 'cache'), transform, ...wrapper };
  });
  const args = [require.resolve('jest/bin/jest'), '--runInBand', '--config', JSON.stringify({ projects })];
  node(args, root, { BARREL_BOOST: dist ? 'on' : 'off' });
  for (const kind of ['strict', 'loose'])
    Object.assign(results, JSON.parse(fs.readFileSync(path.join(root, `${kind}.json`))));
  return results;
}

function runInNode(root, folders, output, dist) {
  fs.writeFileSync(path.join(root, 'folders.json'), JSON.stringify(folders));
  node([path.join(__dirname, 'run-static.js'), output, dist], root);
  return JSON.parse(fs.readFileSync(path.join(root, 'results.json')));
}

/**
 * `output` is a key of COMPILERS (decided at run time, with mocks), or 'module' or 'commonjs' (both fixed at compile time).
 * A graph that is broken as written, by a read before initialisation or a clash, is not compared.
 */
module.exports = function compare(graphs, output, dist = DIST) {
  const isJest = output in COMPILERS;
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-graphs-')));
  try {
    fs.writeFileSync(path.join(root, 'package.json'), '{}');
    const folders = writeProject(root, graphs, isJest);
    const { plain, ours } = isJest
      ? { plain: runInJest(root, folders, output), ours: runInJest(root, folders, output, dist) }
      : runInNode(root, folders, output, dist);
    const outcome = { compared: 0, skipping: 0, differences: [] };
    folders.forEach((folder, i) => {
      const [{ loaded, ...expected }, { loaded: ourLoaded, ...actual }] = [plain[folder], ours[folder]];
      if (expected.isBroken) return;
      outcome.compared++;
      if (ourLoaded < loaded) outcome.skipping++;
      if (isDeepStrictEqual(expected, actual)) return;
      outcome.differences.push({
        isLoose: graphs[i].isLoose,
        files: toFiles(graphs[i], isJest),
        expected,
        actual,
      });
    });
    return outcome;
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
};
