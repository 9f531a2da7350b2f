// node test/verdicts/long-run.js [--programs 20000] [--seed 1]
const { parseArgs } = require('node:util');
const { check, sampleOf, write } = require('./hidden-writes');

const BATCH = 1000;
const options = { programs: { type: 'string', default: '20000' }, seed: { type: 'string', default: '1' } };
// `npm run test:fuzz` gives the same arguments to each of its runs.
const { values } = parseArgs({ options, strict: false });

const total = { wrote: 0, seen: 0, harmless: 0, proved: 0 };
const wrong = [];
for (let done = 0; done < Number(values.programs); done += BATCH) {
  const result = check(sampleOf(Number(values.seed) + done, Math.min(BATCH, Number(values.programs) - done)));
  for (const key of Object.keys(total)) total[key] += result[key];
  wrong.push(...result.lost, ...result.faults);
}
console.log(
  `verdicts: ${total.wrote} programs wrote, ${total.seen} of them seen as effects; ` +
    `${total.harmless} did not, ${total.proved} of them proved pure; ${wrong.length} wrong`,
);
for (const recipe of wrong.sort((a, b) => a.layers.length - b.layers.length).slice(0, 3)) {
  console.log(JSON.stringify(recipe));
  for (const [name, text] of Object.entries(write(recipe))) console.log(`-- ${name} --\n${text}`);
  process.exitCode = 1;
}
