// npm run test:fuzz -- [--graphs 20000] [--seed 1] [--output jest,wrapper-babel,wrapper-tsc,wrapper-swc,module,commonjs]
// `--output outcomes` runs whole suites through the wrapper instead, with its second run and coverage.
const { parseArgs } = require('node:util');
const fc = require('fast-check');
const compare = require('./compare');
const compareOutcomes = require('./compare-outcomes');
const { cyclicGraphs, graphs, mockedGraphs } = require('./graphs');
const { programs } = require('./programs');

const BATCH = 500;
const OUTPUTS = 'jest,wrapper-babel,wrapper-tsc,wrapper-swc,module,commonjs';
const { values } = parseArgs({
  // The verdicts' run takes --programs from the same arguments.
  strict: false,
  options: {
    graphs: { type: 'string', default: '20000' },
    seed: { type: 'string', default: '1' },
    output: { type: 'string' },
    dist: { type: 'string' },
  },
});

const size = ({ files }) => Object.values(files).join().length;

/** Compares one batch, and gives its figures and its differences. */
function runBatch(output, options) {
  if (output === 'outcomes') return compareOutcomes(fc.sample(programs, options));
  // Every second batch has the cycles that rewriting may dissolve where the output is fixed, and many mocks in Jest.
  const special = /^(module|commonjs)$/.test(output) ? cyclicGraphs : mockedGraphs;
  const kind = Math.floor(options.seed / BATCH) % 2 === 1 ? special : graphs;
  return compare(fc.sample(kind, options), output, values.dist);
}

const FIGURES = {
  compared: 'work as written',
  skipping: 'skip modules',
  green: 'are green',
  red: 'are red',
  secondRuns: 'need a second run',
};

for (const output of (values.output ?? OUTPUTS).split(',')) {
  const batches = [];
  for (let done = 0; done < Number(values.graphs); done += BATCH) {
    const numRuns = Math.min(BATCH, Number(values.graphs) - done);
    batches.push(runBatch(output, { seed: Number(values.seed) + done, numRuns, unbiased: true }));
  }
  const differences = batches.flatMap((batch) => batch.differences);
  const figures = Object.entries(FIGURES)
    .filter(([key]) => key in batches[0])
    .map(([key, words]) => `${batches.reduce((sum, batch) => sum + batch[key], 0)} ${words}`);
  console.log(`${output}: ${values.graphs} graphs, ${figures.join(', ')}, ${differences.length} differ`);
  for (const { files, ...rest } of differences.sort((a, b) => size(a) - size(b)).slice(0, 3)) {
    for (const [name, text] of Object.entries(files))
      console.log(`-- ${name} --\n${text.replace(/\n+/g, '\n').trim()}`);
    for (const [name, value] of Object.entries(rest)) console.log(`${name}: ${JSON.stringify(value)}`);
    process.exitCode = 1;
  }
}

if (!values.output) require('../core/verdicts/long-run');
