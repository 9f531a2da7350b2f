// Runs graphs as written and as rewritten, in real Jest and in real Node, and lists those that differ.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const { toFiles } = require('./graphs');

const PACKAGE = path.join(__dirname, '..', '..');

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
  execFileSync(process.execPath, args, { ...options, stdio: 'pipe' });
}

/** The `exact` mode. Each kind of compilation is one test file, which runs its graphs one after another. */
function runInJest(root, folders, side, dist) {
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
          results[folder] = await observe(() => require('../' + folder + '/main.js'));
          results[folder].loaded = Object.keys(require.cache).filter((file) => file.includes(folder)).length;
        }
        require('fs').writeFileSync(__dirname + '/../${kind}.json', JSON.stringify(results));
      }, 600000);`,
    );
    const plugins = [
      require.resolve('@babel/plugin-transform-export-namespace-from'),
      [require.resolve('@babel/plugin-transform-modules-commonjs'), { loose: kind === 'loose' }],
    ];
    const transformer = side === 'plain' ? require.resolve('babel-jest') : path.join(dist, 'entries/transformer.js');
    const transform = { '/g\\d+/\\w+\\.js$': [transformer, { plugins, excludeJestPreset: true }] };
    return { rootDir: path.join(root, kind), cacheDirectory: path.join(root, 'cache'), transform };
  });
  node([require.resolve('jest/bin/jest'), '--runInBand', '--config', JSON.stringify({ projects })], root);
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
 * `output` is 'jest' (CommonJS, decided at run time, with mocks), 'module' or 'commonjs' (both fixed at compile time).
 * A graph that is broken as written, by a read before initialisation or a clash, is not compared.
 */
module.exports = function compare(graphs, output, dist = path.join(PACKAGE, 'dist')) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-graphs-')));
  try {
    fs.writeFileSync(path.join(root, 'package.json'), '{}');
    const folders = writeProject(root, graphs, output === 'jest');
    const { plain, ours } =
      output === 'jest'
        ? { plain: runInJest(root, folders, 'plain', dist), ours: runInJest(root, folders, 'ours', dist) }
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
        files: toFiles(graphs[i], output === 'jest'),
        expected,
        actual,
      });
    });
    return outcome;
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
};
