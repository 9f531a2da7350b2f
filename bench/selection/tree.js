// Selection in the made-up tree: whether it is exact from source, and how long the choice itself takes.
const fs = require('node:fs');
const path = require('node:path');
const { generated } = require('../workplace');
const { Suite, shuffled, touched } = require('./suite');

function componentsOf({ folder }) {
  const names = fs.readdirSync(path.join(folder, 'src'), { recursive: true });
  return shuffled(names.filter((name) => /C\d*_\d\.js$/.test(name)).map((name) => path.join(folder, 'src', name)));
}

/** Half of the files are imported by some test. For one that none imports, a single test file runs to load it. */
function checkExactness({ files, printTarget }) {
  const suite = new Suite(generated('tree', 'barrel', '5'));
  const tests = fs.readdirSync(path.join(suite.folder, 'test')).map((name) => path.join(suite.folder, 'test', name));
  const texts = new Map(tests.sort().map((test) => [test, fs.readFileSync(test, 'utf8')]));
  const importersOf = (file) => tests.filter((test) => texts.get(test).includes(`'${path.basename(file, '.js')}'`));
  const components = componentsOf(suite);
  const some = (isImported) =>
    components.filter((file) => importersOf(file).length > 0 === isImported).slice(0, files / 2);
  const answers = suite.ask([...some(true), ...some(false)].map(touched), { cache: 'fresh' });
  const isExact = ({ file, selected }) =>
    importersOf(file).length > 0 ? selected.join() === importersOf(file).join() : selected.length === 1;
  console.log(`\nThe tree of 4,686 modules on a fresh checkout, ${answers.length} random source files`);
  printTarget(
    'choices that are not exactly the tests that import the name',
    answers.filter((one) => !isExact(one)).length,
    0,
    '',
  );
}

/** Two trees of depth 6 under one barrel. */
function largeTree() {
  const folder = generated('tree', 'barrel', '6', '21');
  const twin = path.join(folder, 'src', 'twin');
  if (fs.existsSync(twin)) return folder;
  const names = fs.readdirSync(path.join(folder, 'src'), { recursive: true }).filter((name) => name.endsWith('.js'));
  const renamed = (text) => text.replace(/\bC(\d*_\d)\b/g, 'T$1');
  for (const name of names) {
    fs.mkdirSync(path.dirname(path.join(twin, name)), { recursive: true });
    fs.writeFileSync(path.join(twin, renamed(name)), renamed(fs.readFileSync(path.join(folder, 'src', name), 'utf8')));
  }
  fs.appendFileSync(path.join(folder, 'src', 'index.js'), "export * from './twin';\n");
  return folder;
}

function measureChoice({ printTarget }) {
  const [small, large] = [generated('tree', 'barrel', '5'), largeTree()].map((folder) => {
    const suite = new Suite(folder);
    suite.run('ours', ['--runInBand']);
    // Each choice is made by a new process, after an edit, and counts the loading of our code.
    const times = componentsOf(suite)
      .slice(0, 5)
      .map((file) => suite.ask([touched(file)])[0].seconds);
    return times.sort((a, b) => a - b)[2];
  });
  console.log('\nThe choice itself, warm');
  printTarget('at 4,686 modules', small * 1000, 500, ' ms');
  printTarget(`at 46,872 modules, ${large.toFixed(2)} s`, large / small, 10);
}

module.exports = { checkExactness, measureChoice };
