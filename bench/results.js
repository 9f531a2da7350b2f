// The medians of the real suites, which `npm run bench -- --save` writes and chart.js draws.
const fs = require('node:fs');
const path = require('node:path');

const FILE = path.join(__dirname, 'results.json');

/** Each is `{ name, testFiles, plain, wrapper }`, and the last two are `{ cold, warm, modules }`, with times in seconds. */
const readResults = () => JSON.parse(fs.readFileSync(FILE, 'utf8'));

/** Takes what `measure` gave for plain Jest and for the wrapper. It replaces an earlier result of the same name. */
function saveResult(name, testFiles, plain, wrapper) {
  const seconds = (run) => Number(run.seconds.toFixed(1));
  const figures = ({ cold, warm }) => ({ cold: seconds(cold), warm: seconds(warm), modules: warm.modules });
  const others = readResults().filter((result) => result.name !== name);
  const all = [...others, { name, testFiles, plain: figures(plain), wrapper: figures(wrapper) }];
  all.sort((a, b) => (a.name < b.name ? -1 : 1));
  fs.writeFileSync(FILE, `${JSON.stringify(all, null, 2)}\n`);
}

module.exports = { readResults, saveResult };
