// node bench/vite/run.js [tree packages no-barrels build page] [--rounds 3] [--depth 5] [--only-ours] [--without NAME]…
// node bench/vite/run.js application --folder FOLDER [--files LIST] [--coverage] [-- more of Vitest's arguments]
// node bench/vite/run.js suite --barrels FOLDER --direct FOLDER     an installed Vitest 4 project, and a copy without barrels
//
// --only-ours leaves out the slow contenders that no target refers to, and --without one of them by its name.
// `application` takes any installed Vitest project. LIST is a file with the path of one test file on each line.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { entry, install, installed } = require('../workplace');
const { build, compare, loadPage, runVitest } = require('./measure');

const text = (usual) => ({ type: 'string', default: usual });
const flag = { type: 'boolean' };
const end = process.argv.includes('--') ? process.argv.indexOf('--') : process.argv.length;
const vitestArgs = process.argv.slice(end + 1);
const { values, positionals } = parseArgs({
  args: process.argv.slice(2, end),
  allowPositionals: true,
  options: {
    rounds: text('3'),
    depth: text('5'),
    'only-ours': flag,
    without: { ...text([]), multiple: true },
    barrels: text(),
    direct: text(),
    folder: text(),
    files: text(),
    coverage: flag,
  },
});
const rounds = Number(values.rounds);
const isWanted = ({ name }) => !values['only-ours'] && !values.without.includes(name);
const others = (contenders) => contenders.filter(isWanted).map((one) => ({ ...one, isSlow: true }));

const OURS = { name: 'barrel-boost', plugin: entry('vite').replace(/js$/, 'mjs') };
const AGAIN = { ...OURS, name: 'barrel-boost, again', isWarm: true };
const tools = () => install('vite-tools', { vite: '7.3.8', vitest: '4.1.12', 'vite-plugin-entry-shaking': '0.5.2' });

const entryShaking = (targets) => ({
  name: 'entry-shaking',
  plugin: path.join(tools(), 'node_modules', 'vite-plugin-entry-shaking', 'dist', 'index.mjs'),
  pluginOptions: { targets, maxWildcardDepth: 10 },
});

/** The made-up tree, with a page that runs what its test files do. */
function tree(style) {
  const folder = path.join(tools(), `tree-${style}-${values.depth}`);
  if (!fs.existsSync(path.join(folder, 'index.html'))) {
    execFileSync(process.execPath, [path.join(__dirname, '..', 'projects', 'tree.js'), folder, style, values.depth]);
    const imports = fs.readdirSync(path.join(folder, 'test')).map((name) => `import './test/${name}';`);
    fs.writeFileSync(path.join(folder, 'page.js'), imports.join('\n'));
    const harness = `window.passed = 0; window.test = (name, body) => body();
      window.expect = (actual) => ({ toBe: (expected) => (window.passed += actual === expected) });`;
    fs.writeFileSync(
      path.join(folder, 'index.html'),
      `<script>${harness}</script><script type="module" src="/page.js"></script>`,
    );
  }
  return folder;
}

function treeContenders() {
  const folder = tree('barrel');
  const barrels = fs
    .readdirSync(path.join(folder, 'src'), { recursive: true })
    .filter((name) => name.endsWith('index.js'));
  const targets = barrels.map((name) => path.join(folder, 'src', name));
  return [
    ...others([{ name: 'plain', folder }]),
    { name: 'direct imports', folder: tree('direct') },
    { ...OURS, folder },
    { ...AGAIN, folder },
    ...others([{ ...entryShaking(targets), folder }]),
  ];
}

/** `limits` has, for `seconds` or `modules`, the ratio to the contender `base` that is our target. */
function print(title, results, base, limits, unit = 'modules') {
  const row = (name, cells) => console.log(name.padEnd(24) + cells.map((cell) => `${cell}`.padStart(12)).join(''));
  console.log(`\n${title}`);
  row('', ['seconds', 'ratio', unit, 'ratio', 'passed']);
  const ratioOf = (name, figure) => results[name][figure] / results[base][figure];
  for (const [name, { seconds, modules, passed }] of Object.entries(results))
    row(name, [
      seconds.toFixed(2),
      ratioOf(name, 'seconds').toFixed(2),
      modules,
      ratioOf(name, 'modules').toFixed(2),
      passed,
    ]);
  for (const [figure, limit] of Object.entries(limits)) {
    const ratio = ratioOf(OURS.name, figure);
    const label = figure === 'modules' ? unit : figure;
    console.log(
      `  ${label} against ${base}: ${ratio.toFixed(2)}× (target ${limit}×) ${ratio <= limit ? 'holds' : 'MISSED'}`,
    );
  }
}

/** Says whether the runs have the same `results` or `coverage` as the plain one. */
function printDifferences({ plain, ...runs }, kind) {
  for (const [name, run] of Object.entries(runs)) {
    const [before, after] = [new Set(plain[kind]), new Set(run[kind])];
    const lines = [
      ...plain[kind].filter((line) => !after.has(line)).map((line) => `- ${line}`),
      ...run[kind].filter((line) => !before.has(line)).map((line) => `+ ${line}`),
    ];
    const verdict = before.size === 0 ? 'NONE TO COMPARE' : lines.length === 0 ? 'equal' : 'DIFFERENT';
    console.log(`  ${kind} of ${name}: ${verdict} (${before.size} entries, ${lines.length} differences)`);
    for (const line of lines.slice(0, 10)) console.log(`    ${line.slice(0, 200)}`);
  }
}

const LIBRARIES = [
  '@mui/material',
  '@mui/icons-material',
  '@heroicons/react/24/solid',
  'antd',
  'date-fns',
  'ramda',
  'rxjs',
];

const BENCHMARKS = {
  async tree() {
    print('The tree, 20 test files', await compare(treeContenders(), rounds), 'direct imports', { seconds: 1.2 });
  },

  async packages() {
    const base = { folder: installed('packages'), tools: tools(), args: ['barrel/'] };
    const optimizer = { deps: { optimizer: { ssr: { enabled: true, include: LIBRARIES } } } };
    const contenders = [
      ...others([{ ...base, name: 'plain' }]),
      { ...base, name: 'direct imports', args: ['direct/'] },
      { ...base, ...OURS },
      { ...base, ...AGAIN },
      ...others([
        { ...base, name: 'deps.optimizer', test: optimizer },
        { ...base, ...entryShaking(LIBRARIES) },
      ]),
    ];
    print('Seven installed libraries', await compare(contenders, rounds), 'direct imports', { seconds: 1.2 });
  },

  async 'no-barrels'() {
    const folder = tree('direct');
    const contenders = [
      { name: 'plain', folder },
      { ...OURS, folder },
    ];
    print('The tree with direct imports', await compare(contenders, rounds), 'plain', { seconds: 1.03 });
  },

  async build() {
    const folder = tree('barrel');
    const contenders = [
      { name: 'plain', folder },
      { ...OURS, folder },
    ];
    print('vite build, on the tree', await compare(contenders, rounds, build), 'plain', { seconds: 1.03 }, 'bytes');
  },

  async application() {
    if (!values.folder) throw new Error('The benchmark "application" needs --folder.');
    const files = values.files ? fs.readFileSync(values.files, 'utf8').split(/\r?\n/).filter(Boolean) : [];
    const base = { folder: path.resolve(values.folder), args: [...files, ...vitestArgs], hasCoverage: values.coverage };
    const contenders = [{ name: 'plain' }, OURS, AGAIN].map((one) => ({ ...base, ...one }));
    const countOwn = (run) => ({ ...run, modules: run.own });
    const results = await compare(contenders, rounds, (one) => countOwn(runVitest(one)));
    print(base.folder, results, 'plain', {}, 'own modules');
    printDifferences(results, 'results');
    if (values.coverage) printDifferences(results, 'coverage');
  },

  async page() {
    const hosts = path.join(__dirname, '..', '..', 'test', 'hosts');
    require(path.join(hosts, 'install')).install(hosts);
    const browser = await require(path.join(hosts, 'support', 'chromium')).launchChromium();
    const results = await compare(treeContenders(), rounds, (one) => loadPage(one, browser)).finally(() =>
      browser.close(),
    );
    print("The dev server's first page, on the tree", results, 'direct imports', { modules: 1 }, 'requests');
  },

  async suite() {
    if (!values.barrels || !values.direct) throw new Error('The benchmark "suite" needs --barrels and --direct.');
    const folder = path.resolve(values.barrels);
    const contenders = [
      ...others([{ name: 'plain', folder }]),
      { name: 'direct imports', folder: path.resolve(values.direct) },
      { ...OURS, folder },
    ];
    print(folder, await compare(contenders, rounds), 'direct imports', { seconds: 1.1, modules: 1.2 });
  },
};

async function main() {
  const unknown = positionals.find((name) => !Object.hasOwn(BENCHMARKS, name));
  if (unknown)
    throw new Error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(', ')}`);
  console.log(`Node ${process.version}, ${os.availableParallelism()} cores, ${os.cpus()[0]?.model}`);
  for (const name of positionals.length > 0 ? positionals : ['tree', 'packages', 'no-barrels', 'build', 'page'])
    await BENCHMARKS[name]();
}

main();
