// npm run bench -- [tree packages patternfly scale cycles] [--rounds 5] [--only-ours]
// --only-ours leaves out the slow contenders that no target refers to.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { countModules, measure } = require('./measure');
const { OURS, generated, installed, tools } = require('./workplace');

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string' }, 'only-ours': { type: 'boolean' } },
});
const roundsOr = (usual) => Number(values.rounds ?? usual);
const others = (contenders) => (values['only-ours'] ? [] : contenders);
const fromTools = (name) => require.resolve(name, { paths: [tools()] });

const transformBarrels = (folder, args) => ({
  name: 'transform-barrels',
  folder,
  args,
  isRival: true,
  transformer: ['babel-jest', { plugins: [[fromTools('babel-plugin-transform-barrels'), { executorName: 'jest' }]] }],
  emptyFolders: [path.join(folder, 'node_modules', '.cache')],
});

const LIBRARIES_TOO = {
  transformIgnorePatterns: ['/node_modules/(?!@mui/|antd/|@ant-design/|rc-)'],
  transform: { '/node_modules/.*\\.js$': require.resolve('./library-transformer'), '\\.js$': OURS },
};

function printTable(title, results) {
  console.log(
    `\n${title}\n${''.padEnd(24)}${['cold s', 'warm s', 'cold MB', 'warm MB', 'tests'].map((h) => h.padStart(9)).join('')}`,
  );
  for (const [name, { cold, warm }] of Object.entries(results)) {
    const cells = [
      cold.seconds?.toFixed(2),
      warm.seconds?.toFixed(2),
      cold.megabytes?.toFixed(0),
      warm.megabytes?.toFixed(0),
      warm.tests,
    ];
    console.log(name.padEnd(24) + cells.map((cell) => String(cell ?? 'fails').padStart(9)).join(''));
  }
}

function printTarget(label, value, limit, unit = '×', holds = value <= limit) {
  const shown = value.toFixed(unit === '×' ? 2 : 0);
  console.log(`  ${label}: ${shown}${unit} (target ${limit}${unit}) ${holds ? 'holds' : 'MISSED'}`);
}

function printRatios(results, base, coldLimit, warmLimit) {
  printTarget(`cold, against ${base}`, results.ours.cold.seconds / results[base].cold.seconds, coldLimit);
  printTarget(`warm, against ${base}`, results.ours.warm.seconds / results[base].warm.seconds, warmLimit);
}

const added = (ours, direct, run, figure) => ours[run][figure] - direct[run][figure];

const BENCHMARKS = {
  tree() {
    const folder = generated('tree', 'barrel', '5');
    const results = measure(
      [
        ...others([{ name: 'plain babel-jest', folder, isSlow: true }]),
        { name: 'direct imports', folder: generated('tree', 'direct', '5') },
        { name: 'ours', folder, transformer: OURS },
        ...others([
          transformBarrels(folder),
          { name: '@swc/jest', folder, transformer: fromTools('@swc/jest'), isSlow: true, isRival: true },
        ]),
      ],
      roundsOr(5),
    );
    printTable('A tree of 4,686 modules, 20 test files', results);
    printRatios(results, 'direct imports', 1.3, 1.1);
    const more = ['cold', 'warm'].map((run) => added(results.ours, results['direct imports'], run, 'megabytes'));
    printTarget('more memory', Math.max(...more), 100, ' MB');
  },

  packages() {
    const folder = installed('packages');
    const results = measure(
      [
        ...others([{ name: 'plain babel-jest', folder, args: ['barrel/'], isSlow: true }]),
        { name: 'direct imports', folder, args: ['direct/'] },
        { name: 'ours', folder, args: ['barrel/'], transformer: OURS },
        ...others([
          { ...transformBarrels(folder, ['barrel/']), isSlow: true },
          { name: 'ours, libraries too', folder, args: ['barrel/', `--config=${JSON.stringify(LIBRARIES_TOO)}`] },
        ]),
      ],
      roundsOr(5),
    );
    printTable('Seven installed libraries', results);
    printRatios(results, 'direct imports', 1.6, 1.15);
  },

  patternfly() {
    const folder = installed('patternfly');
    const args = fs.readFileSync(path.join(folder, 'subset.txt'), 'utf8').trim().split('\n');
    const contenders = [
      { name: 'plain babel-jest', folder, args },
      { name: 'ours', folder, args, transformer: OURS },
    ];
    const results = measure(contenders, roundsOr(3));
    printTable(`PatternFly, ${args.length} test files`, results);
    printRatios(results, 'plain babel-jest', 1.1, 1.03);
  },

  scale() {
    const contenders = ['5', '6'].flatMap((depth) => [
      { name: `direct, depth ${depth}`, folder: generated('tree', 'direct', depth) },
      { name: `ours, depth ${depth}`, folder: generated('tree', 'barrel', depth), transformer: OURS },
    ]);
    const results = measure(contenders, roundsOr(5));
    printTable('The tree at 4,686 and at 23,436 modules', results);
    const addedAt = (depth, ...what) =>
      added(results[`ours, depth ${depth}`], results[`direct, depth ${depth}`], ...what);
    for (const figure of ['seconds', 'megabytes']) {
      for (const run of ['cold', 'warm']) {
        const [small, large] = [5, 6].map((depth) => addedAt(depth, run, figure));
        printTarget(`${run}, added ${figure} (${small.toFixed(2)} to ${large.toFixed(2)})`, large / small, 6);
      }
    }
  },

  cycles() {
    for (const shape of ['layered', 'dense']) {
      const folder = generated('tangle', 'barrel', shape);
      const contenders = [
        { name: 'plain babel-jest', folder },
        { name: 'direct imports', folder: generated('tangle', 'direct', shape) },
        { name: 'ours', folder, transformer: OURS },
      ];
      printTable(
        `A ${shape} application of 1,521 modules that import their own barrel`,
        measure(contenders, roundsOr(3)),
      );
      const [plain, needed, ours] = contenders.map(countModules);
      console.log(`  modules loaded by 20 test files: plain ${plain}, needed ${needed}, ours ${ours}`);
      const share = (100 * (plain - ours)) / (plain - needed);
      printTarget('skipped, of what the tests do not need', share, 80, '%', share >= 80);
    }

    const mobx = { name: 'mobx', folder: installed('mobx') };
    console.log(
      `  mobx's source, 3 test files: plain ${countModules(mobx)}, ours ${countModules({ ...mobx, transformer: OURS })} modules`,
    );
  },
};

const unknown = positionals.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(', ')}`);
console.log(`Node ${process.version}, ${os.availableParallelism()} cores, ${os.cpus()[0]?.model}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS)) BENCHMARKS[name]();
