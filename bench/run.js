// npm run bench -- [gutenberg gutenberg-whole gutenberg-jest-30 react-admin patternfly]
// npm run bench -- [cycles tree packages scale constant workers selection memory]
// npm run bench -- application --folder FOLDER [--name NAME] [--targets COLD,WARM] [--match REGEXP]
//
// --rounds N     how many turns each contender takes
// --files N      how many test files a real suite's sample has at most, 20 unless given
// --counts       of real suites, gives only the counts and our share of the profile, which need no quiet machine
// --times        of real suites, gives only the times
// --coverage     runs real suites with coverage
// --save         writes the times of real suites to results.json, by name; node bench/chart.js then draws them
// --only-ours    leaves out the slow contenders that no target refers to
//
// `application` takes any installed project whose Jest configuration is in jest.config.js or package.json. It adds a
// comment to one source file for a moment, and then puts that file back.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { analysisSeconds, countWork, greenSample, measure, median } = require('./measure');
const { saveResult } = require('./results');
const { entry, generated, installed, tools } = require('./workplace');

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string' },
    files: { type: 'string', default: '20' },
    folder: { type: 'string' },
    name: { type: 'string' },
    save: { type: 'boolean' },
    targets: { type: 'string', default: '1,1' },
    match: { type: 'string' },
    counts: { type: 'boolean' },
    times: { type: 'boolean' },
    coverage: { type: 'boolean' },
    'only-ours': { type: 'boolean' },
  },
});
const roundsOr = (usual) => Number(values.rounds ?? usual);
const others = (contenders) => (values['only-ours'] ? [] : contenders);
const fromTools = (name) => require.resolve(name, { paths: [tools()] });

const transformBarrels = (folder, args) => ({
  name: 'transform-barrels',
  folder,
  args,
  isRival: true,
  plugins: [[fromTools('babel-plugin-transform-barrels'), { executorName: 'jest' }]],
  emptyFolders: [path.join(folder, 'node_modules', '.cache')],
});

const throughEachEntry = (base) => [
  { ...base, name: 'wrapper', isWrapped: true },
  { ...base, name: 'transformer', transformer: entry('transformer') },
  { ...base, name: 'plugin', plugins: [entry('plugin')] },
];

/** What people try for the same purpose. Both break tests, which the table shows. */
const lazyRivals = (base) =>
  [
    {
      name: "Babel's lazy imports",
      plugins: [[fromTools('@babel/plugin-transform-modules-commonjs'), { lazy: true }]],
    },
    {
      name: 'inline requires',
      plugins: [[require.resolve('./inline-requires'), { from: fromTools('metro-transform-plugins') }]],
    },
  ].map((rival) => ({ ...base, ...rival, isSlow: true, isRival: true }));

function printTable(title, results) {
  console.log(
    `\n${title}\n${''.padEnd(24)}${['cold s', 'warm s', 'cold MB', 'warm MB', 'modules', 'passed'].map((h) => h.padStart(9)).join('')}`,
  );
  for (const [name, { cold, warm }] of Object.entries(results)) {
    const cells = [
      cold.seconds?.toFixed(2),
      warm.seconds?.toFixed(2),
      cold.megabytes?.toFixed(0),
      warm.megabytes?.toFixed(0),
      warm.modules,
      warm.tests,
    ];
    console.log(
      name.padEnd(24) + cells.map((cell) => String(cell ?? (cold.seconds ? '' : 'fails')).padStart(9)).join(''),
    );
  }
}

function printTarget(label, value, limit, unit = '×', holds = value <= limit) {
  const shown = value.toFixed(unit === '×' ? 2 : 0);
  console.log(`  ${label}: ${shown}${unit} (target ${limit}${unit}) ${holds ? 'holds' : 'MISSED'}`);
}

function printRatios(results, name, base, [cold, warm, modules]) {
  const ratio = (run, figure) => results[name][run][figure] / results[base][run][figure];
  printTarget(`${name}, cold, against ${base}`, ratio('cold', 'seconds'), cold);
  if (!results[name].warm.seconds) return;
  printTarget(`${name}, warm, against ${base}`, ratio('warm', 'seconds'), warm);
  if (modules) printTarget(`${name}, modules run`, ratio('warm', 'modules'), modules);
}

const subsetOf = (folder) => fs.readFileSync(path.join(folder, 'subset.txt'), 'utf8').trim().split('\n');

/** The source file that a test is named after, or else the test file itself. */
function subjectOf(test) {
  const stem = test.replace(/([\\/])(?:test|__tests__)[\\/]/, '$1').replace(/(?:\.(?:test|spec))?\.\w+$/, '');
  return ['.ts', '.tsx', '.js', '.jsx'].map((extension) => stem + extension).find(fs.existsSync) ?? test;
}

/** What plain Jest and the wrapper do, and where the wrapper's own time goes. */
function printCounts(title, contenders, warmShare) {
  const row = (name, cells) => console.log(name.padEnd(24) + cells.map((cell) => String(cell).padStart(15)).join(''));
  console.log(`\n${title}`);
  row('', ['our share %', 'MB we parse', 'files compiled', 'never run', 'fs calls', 'modules', 'passed']);
  for (const contender of contenders) {
    const runs = countWork(contender);
    for (const [run, { profile, parsed, compiled, neverRun, fileCalls, modules, tests }] of Object.entries(runs)) {
      const ours = [profile.share.toFixed(1), (parsed / 1e6).toFixed(2)];
      row(`${contender.name}, ${run}`, [...ours, compiled, neverRun, fileCalls, modules, tests]);
    }
    if (!contender.isWrapped) continue;
    for (const [run, { profile }] of Object.entries(runs)) {
      const top = profile.byFile.slice(0, 8).map(([file, share]) => `${file} ${share.toFixed(1)}`);
      console.log(`  ${run}, % of the profile: ${top.join(', ')}`);
    }
    if (warmShare) printTarget('our share of the warm profile', runs.warm.profile.share, warmShare, '%');
  }
}

/** A green sample of a real suite, plain and through the wrapper. */
function compareSuite(title, folder, limits, { env, hasRivals, count = Number(values.files), warmShare } = {}) {
  const files = greenSample(folder, count, values.match);
  if (files.length === 0) throw new Error(`No test file of ${folder} passes under plain Jest.`);
  const flags = [...(values.coverage ? ['--coverage', '--coverageReporters=none'] : []), '--runTestsByPath'];
  const edit = { file: subjectOf(files[0]), args: [...flags, files[0]] };
  const base = { folder, args: [...flags, ...files], env, mayFail: true };
  const contenders = [
    { ...base, name: 'plain Jest', edit },
    { ...base, name: 'wrapper', edit, isWrapped: true },
  ];
  const heading = `${title}, ${files.length} test files`;
  if (!values.times) printCounts(heading, contenders, warmShare);
  if (values.counts) return;
  const results = measure([...contenders, ...others(hasRivals ? lazyRivals(base) : [])], roundsOr(3));
  printTable(heading, results);
  printRatios(results, 'wrapper', 'plain Jest', limits);
  const [plain, ours] = contenders.map((one) => results[one.name]);
  if (values.save) saveResult(values.coverage ? `${title}, with coverage` : title, files.length, plain, ours);
  printTarget('an edit, then one test file', ours.edited.seconds / plain.edited.seconds, 1);
  const peak = ({ cold, warm }) => Math.max(cold.megabytes, warm.megabytes);
  printTarget('peak memory', peak(ours) / peak(plain), 1.05);
  printTarget('tests that no longer pass', plain.warm.tests - Math.min(ours.cold.tests, ours.warm.tests), 0, '');
  const filesThat = (kind, { cold, warm }) => [...cold[kind], ...warm[kind]];
  printTarget('files that needed a retry', new Set(filesThat('retried', ours)).size, 0, '');
  // A line for each run. A file that fails now and then under plain Jest too is flaky.
  for (const file of filesThat('retried', ours)) console.log(`    retried: ${file}`);
  for (const file of filesThat('failed', ours)) console.log(`    failed with the wrapper: ${file}`);
  for (const file of filesThat('failed', plain)) console.log(`    failed under plain Jest: ${file}`);
}

const ENTRIES = ['wrapper', 'transformer', 'plugin'];

const BENCHMARKS = {
  gutenberg: () => compareSuite('The block editor', installed('gutenberg'), [0.45, 0.45, 0.33], { hasRivals: true }),

  'gutenberg-whole': () =>
    compareSuite('The block editor, whole', installed('gutenberg'), [0.55, 0.48], { count: Infinity, warmShare: 5 }),

  // Every second one of its 167 test files.
  'gutenberg-jest-30': () =>
    compareSuite('The block editor under Jest 30', installed('gutenberg', '30'), [0.5, 0.36], { count: 84 }),

  'react-admin'() {
    for (const COMPILER of ['babel-jest', 'ts-jest', '@swc/jest']) {
      const options = { env: { COMPILER }, hasRivals: COMPILER === 'babel-jest' };
      compareSuite(`react-admin under ${COMPILER}`, installed('react-admin'), [1, 1, 0.6], options);
    }
  },

  patternfly: () => compareSuite('PatternFly', installed('patternfly'), [1, 1]),

  application() {
    if (!values.folder) throw new Error('Say where the application is installed: application --folder FOLDER');
    const folder = path.resolve(values.folder);
    compareSuite(values.name ?? path.basename(folder), folder, values.targets.split(',').map(Number));
  },

  cycles() {
    const folder = generated('tangle', 'barrel', 'dense');
    const contenders = [
      ...others([{ name: 'plain Jest', folder, isSlow: true }]),
      { name: 'direct imports', folder: generated('tangle', 'direct', 'dense') },
      ...throughEachEntry({ folder }).slice(0, 2),
    ];
    const results = measure(contenders, roundsOr(3));
    printTable('A dense application of 1,521 modules that import their own barrel', results);
    printRatios(results, 'wrapper', 'direct imports', [1, 0.9]);
  },

  tree() {
    const folder = generated('tree', 'barrel', '5');
    const contenders = [
      ...others([{ name: 'plain Jest', folder, isSlow: true }]),
      { name: 'direct imports', folder: generated('tree', 'direct', '5') },
      ...throughEachEntry({ folder }),
      ...others([transformBarrels(folder)]),
    ];
    const results = measure(contenders, roundsOr(5));
    printTable('A tree of 4,686 modules, 20 test files', results);
    for (const name of ENTRIES) printRatios(results, name, 'direct imports', [1.2, 1.05]);
  },

  packages() {
    const folder = installed('packages');
    const contenders = [
      ...others([{ name: 'plain Jest', folder, args: ['barrel/'], isSlow: true }]),
      { name: 'direct imports', folder, args: ['direct/'] },
      ...throughEachEntry({ folder, args: ['barrel/'] }),
      ...others([{ ...transformBarrels(folder, ['barrel/']), isSlow: true }]),
    ];
    const results = measure(contenders, roundsOr(5));
    printTable('Seven installed libraries', results);
    for (const name of ENTRIES) printRatios(results, name, 'direct imports', [1.4, 1.05]);
  },

  scale() {
    const contenders = ['5', '6'].flatMap((depth) => [
      { name: `direct, depth ${depth}`, folder: generated('tree', 'direct', depth) },
      { name: `wrapper, depth ${depth}`, folder: generated('tree', 'barrel', depth), isWrapped: true },
    ]);
    const results = measure(contenders, roundsOr(5));
    printTable('The tree at 4,686 and at 23,436 modules', results);
    const addedAt = (depth, run, figure) =>
      results[`wrapper, depth ${depth}`][run][figure] - results[`direct, depth ${depth}`][run][figure];
    for (const figure of ['seconds', 'megabytes']) {
      for (const run of ['cold', 'warm']) {
        const [small, large] = [5, 6].map((depth) => addedAt(depth, run, figure));
        printTarget(`${run}, added ${figure} (${small.toFixed(2)} to ${large.toFixed(2)})`, large / small, 5);
      }
    }
  },

  constant() {
    const folder = generated('constant', '30000');
    const results = measure(
      [
        { name: 'plain Jest', folder },
        { name: 'wrapper', folder, isWrapped: true },
      ],
      roundsOr(5),
    );
    printTable('A test of one constant, in a project of 30,000 modules', results);
    printRatios(results, 'wrapper', 'plain Jest', [1.1, 1.05]);
  },

  workers() {
    const folder = values.folder ? path.resolve(values.folder) : installed('gutenberg');
    const args = ['--runTestsByPath', ...greenSample(folder, Number(values.files), values.match)];
    // A limit on memory keeps Jest from running in band once it knows that the files are quick.
    const base = { name: 'wrapper', folder, isWrapped: true, args };
    const inWorkers = { ...base, workers: 4, args: ['--workerIdleMemoryLimit=8GB', ...args] };
    const turns = Array.from({ length: roundsOr(3) }, () => [analysisSeconds(base), analysisSeconds(inWorkers)]);
    const [inBand, shared] = [0, 1].map((side) => median(turns.map((turn) => turn[side])));
    console.log(
      `\nThe analysis takes ${inBand.toFixed(1)} CPU seconds in band, and ${shared.toFixed(1)} with four workers`,
    );
    printTarget('four workers against none', shared / inBand, 1.2);
  },

  selection: () => require('./selection/run').runSelection(),

  memory() {
    const folder = installed('gutenberg');
    const files = subsetOf(folder).slice(0, 5);
    const args = ['--runTestsByPath', ...Array(8).fill(files).flat()];
    const base = { folder, args, nodeArgs: ['--expose-gc'], mayFail: true };
    const results = measure(
      [
        { ...base, name: 'plain Jest' },
        { ...base, name: 'wrapper', isWrapped: true },
      ],
      1,
    );
    console.log('\nThe live heap in MB, as five test files of the block editor run eight times each');
    for (const [name, { warm }] of Object.entries(results)) {
      console.log(
        name.padEnd(24) +
          warm.heaps
            .filter((_, i) => i % 5 === 4)
            .map((heap) => heap.toFixed(0).padStart(6))
            .join(''),
      );
    }
  },
};

if (values.save && values.counts)
  throw new Error('--save needs times, which --counts leaves out. Pass one of the two.');
const unknown = positionals.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(', ')}`);
console.log(`Node ${process.version}, ${os.availableParallelism()} cores, ${os.cpus()[0]?.model}`);
const byDefault = Object.keys(BENCHMARKS).filter((name) => name !== 'application');
for (const name of positionals.length > 0 ? positionals : byDefault) BENCHMARKS[name]();
