// npm run test:fuzz -- [--graphs 20000] [--seed 1] [--output jest,wrapper-babel,wrapper-tsc,wrapper-swc,module,commonjs]
const { parseArgs } = require('node:util');
const fc = require('fast-check');
const compare = require('./compare');
const { graphs } = require('./graphs');

const BATCH = 500;
const { values } = parseArgs({
  options: {
    graphs: { type: 'string', default: '20000' },
    seed: { type: 'string', default: '1' },
    output: { type: 'string', default: 'jest,wrapper-babel,wrapper-tsc,wrapper-swc,module,commonjs' },
    dist: { type: 'string' },
  },
});

const size = ({ files }) => Object.values(files).join().length;

for (const output of values.output.split(',')) {
  const total = { compared: 0, skipping: 0, differences: [] };
  for (let done = 0; done < Number(values.graphs); done += BATCH) {
    const numRuns = Math.min(BATCH, Number(values.graphs) - done);
    const batch = fc.sample(graphs, { seed: Number(values.seed) + done, numRuns, unbiased: true });
    const { compared, skipping, differences } = compare(batch, output, values.dist);
    total.compared += compared;
    total.skipping += skipping;
    total.differences.push(...differences);
  }
  const { compared, skipping, differences } = total;
  console.log(
    `${output}: ${values.graphs} graphs, ${compared} work as written, ${skipping} skip modules, ${differences.length} differ`,
  );
  for (const { files, ...rest } of differences.sort((a, b) => size(a) - size(b)).slice(0, 3)) {
    for (const [name, text] of Object.entries(files))
      console.log(`-- ${name} --\n${text.replace(/\n+/g, '\n').trim()}`);
    for (const [name, value] of Object.entries(rest)) console.log(`${name}: ${JSON.stringify(value)}`);
    process.exitCode = 1;
  }
}
