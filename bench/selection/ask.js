// node ask.js CONFIG CACHE < QUESTIONS. Asks Jest and us for the related tests of each file in turn, in one process.
// A question is { file, text }, where `text` stands in the file for that time. It runs in the project's folder.
const fs = require('node:fs');
const path = require('node:path');

const fromProject = (name) => require(require.resolve(name, { paths: [process.cwd()] }));
const fromUs = (name) => require(path.join(__dirname, '..', '..', 'dist', name));

async function main([config, cacheDirectory]) {
  process.env.NODE_ENV ??= 'test';
  const { SearchSource } = fromProject('@jest/core');
  const { configs } = await fromProject('jest-config').readConfigs({ config, cacheDirectory }, [process.cwd()]);
  fs.mkdirSync(cacheDirectory, { recursive: true });
  const context = await fromProject('jest-runtime').default.createContext(configs[0], {
    maxWorkers: 1,
    watchman: false,
  });
  const search = new SearchSource(context);
  const { questions, limit = Infinity } = JSON.parse(fs.readFileSync(0, 'utf8'));
  const answers = [];
  for (const { file, text } of questions) {
    const { tests } = await search.findRelatedTests(new Set([file]), false);
    if (tests.length === 0) continue;
    const original = fs.readFileSync(file);
    try {
      if (text !== undefined) fs.writeFileSync(file, text);
      const start = performance.now();
      const selected = fromUs('jest/selection/narrow').narrow(tests, { changed: [file] });
      const seconds = (performance.now() - start) / 1000;
      const paths = (some) => some.map((test) => test.path).sort();
      const witnesses = paths(selected.filter(fromUs('jest/selection/selections').isWitness));
      answers.push({ file, text, related: paths(tests), selected: paths(selected), witnesses, seconds });
    } finally {
      if (text !== undefined) fs.writeFileSync(file, original);
    }
    if (answers.length === limit) break;
  }
  console.log(JSON.stringify(answers));
}

main(process.argv.slice(2));
