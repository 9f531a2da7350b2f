// node bench/selection/run.js [exact choice counts time misses] [--files 100] [--timed 10]
// `--timed` is the number of edits in `time`, and `--files` that in the other parts.
const { parseArgs } = require('node:util');
const { countMisses, measureCounts, measureTime } = require('./editor');
const { checkExactness, measureChoice } = require('./tree');

const PARTS = {
  exact: checkExactness,
  choice: measureChoice,
  counts: measureCounts,
  time: measureTime,
  misses: countMisses,
};

function printTarget(label, value, limit, unit = '×') {
  const shown = value.toFixed(unit === '×' ? 2 : 0);
  console.log(`  ${label}: ${shown}${unit} (target ${limit}${unit}) ${value <= limit ? 'holds' : 'MISSED'}`);
}

function runSelection(names = Object.keys(PARTS), { files = 100, timed = 10 } = {}) {
  const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
  if (unknown) throw new Error(`There is no part "${unknown}". Choose from: ${Object.keys(PARTS).join(', ')}`);
  for (const name of names) PARTS[name]({ files: Number(files), timed: Number(timed), printTarget });
}

if (require.main === module) {
  const options = { files: { type: 'string' }, timed: { type: 'string' } };
  const { values, positionals } = parseArgs({ allowPositionals: true, options });
  runSelection(positionals.length > 0 ? positionals : undefined, values);
}

module.exports = { runSelection };
