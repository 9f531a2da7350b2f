// node test/selection/random-edits.js [--seed 1] [--projects 10] [--rounds 10]
// Makes random projects and edits, and compares what we select with what changes under plain Jest. It prints JSON.
// Jest runs in this process, again and again, as it does in watch mode.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { runCLI } = require('jest');
const { afterSearch } = require('../../dist/jest/after-search');
const { isWitness } = require('../../dist/jest/selection/selections');
const AskingSequencer = require('./asking-sequencer');
const { randomEdits } = require('./kinds-of-edit');
const { results } = require('./light-runner');
const { filesOf, randomProject, randomSource } = require('./random-project');

/** How the change is made known: by Git, by names in a repository, or by names where only the records know the past. */
const WAYS = ['changed', 'named', 'named without Git'];

const nameOf = (file) => path.basename(file, '.test.js');

/** The names of the test files that Jest's last search found. */
let found;
afterSearch('random edits', ({ tests }) => {
  found = tests.map((test) => nameOf(test.path));
});

class Trial {
  constructor(seed) {
    this.random = randomSource(seed);
    this.way = WAYS[seed % WAYS.length];
    this.hasGit = this.way !== 'named without Git';
    this.folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-edits-')));
    this.root = path.join(this.folder, 'project');
    this.cache = path.join(this.folder, 'cache');
    this.files = {};
    const config = {
      cacheDirectory: this.cache,
      setupFiles: ['<rootDir>/setup.js'],
      testRunner: require.resolve('./light-runner'),
      transform: { '\\.js$': require.resolve('./inlining-transformer') },
    };
    const wrapper = JSON.stringify(require.resolve('../../dist/entries/jest'));
    // Plain Jest has its own cache, so that what fails there does not count as having failed last time.
    const plain = { ...config, cacheDirectory: path.join(this.folder, 'plain-cache') };
    config.testSequencer = require.resolve('./asking-sequencer');
    this.write({
      'jest.config.js': `module.exports = require(${wrapper}).withBarrelBoost(${JSON.stringify(config)});`,
      'plain.config.js': `module.exports = ${JSON.stringify(plain)};`,
      '../browser.js': `const { TestEnvironment } = require(${JSON.stringify(require.resolve('jest-environment-node'))});
        module.exports = class extends TestEnvironment { async setup() { this.global.document = {}; } };`,
    });
    this.git('init');
  }

  write(files) {
    for (const [name, text] of Object.entries(files)) {
      const file = path.join(this.root, name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (text === undefined) fs.rmSync(file);
      else fs.writeFileSync(file, text);
    }
  }

  /** Puts a project on disk, and gives the files that this has changed. Of a renamed file, Git lists only the new name. */
  show(project) {
    const files = filesOf(project);
    const changed = Object.keys({ ...this.files, ...files }).filter((name) => files[name] !== this.files[name]);
    this.write(Object.fromEntries(changed.map((name) => [name, files[name]])));
    // In one process, Jest compiles a file anew only if its own time has changed.
    const inlining = Object.entries(files).filter(([, text]) => /Level\.Low|SETTING/.test(text));
    if (changed.some((name) => /level|tsconfig/.test(name))) this.write(Object.fromEntries(inlining));
    this.files = files;
    const listed = changed.filter((name) => name in files || !name.startsWith('lib/helper'));
    if (listed.length < changed.length) this.git('add', '--all');
    return listed.map((name) => path.join(this.root, name));
  }

  git(...args) {
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
    if (this.hasGit)
      execFileSync('git', [...identity, '-c', 'maintenance.auto=false', ...args], { cwd: this.root, stdio: 'pipe' });
  }

  commit() {
    this.git('add', '--all');
    this.git('commit', '--allow-empty', '-m', 'state');
  }

  /** The files in which our runs have left what they learnt: the records, and which test files need a second run. */
  memories() {
    const ours = path.join(this.cache, 'barrel-boost');
    const inside = (folder) =>
      fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => path.join(folder, name)) : [];
    const sections = inside(ours).flatMap((build) =>
      ['test-records', 'second-runs'].map((name) => path.join(build, name)),
    );
    return sections.flatMap(inside);
  }

  /** Gives the function that brings back the present `memories`. */
  keepMemories() {
    const kept = this.memories().map((file) => [file, fs.readFileSync(file)]);
    return () => {
      this.forget();
      for (const [file, text] of kept) fs.writeFileSync(file, text);
    };
  }

  forget() {
    for (const file of this.memories()) fs.rmSync(file);
  }

  /** From each test file that ran to what it saw, to 'fails', or to 'fails to load'. */
  async run(config, args) {
    const settings = { runInBand: true, ci: true, watchman: false, passWithNoTests: true, useStderr: true };
    const quiet = { reporters: [require.resolve('./silent-reporter')], silent: true };
    // For a project outside the current folder, Jest would pass over `config`.
    process.chdir(this.root);
    const { results: all } = await runCLI(
      { _: [], ...settings, ...quiet, config: path.join(this.root, config), ...args },
      [this.root],
    );
    const names = all.testResults.map(({ testFilePath }) => nameOf(testFilePath));
    const outcomes = Object.fromEntries(names.map((name) => [name, results.saw[name] ?? 'fails to load']));
    Object.assign(results, { saw: {}, accepts: {} });
    return outcomes;
  }

  /** Runs plain Jest on the test files with these names. */
  async runPlain(names) {
    const files = names.map((name) => path.join(this.root, `${name}.test.js`));
    return names.length > 0 ? this.run('plain.config.js', { runTestsByPath: true, _: files }) : {};
  }

  /**
   * Runs both Jests after an edit. A witness runs as in plain Jest, and a test file that ends as `before` cannot be missed.
   * So unless `isWhole`, plain Jest runs no witness, and ours runs only what has to show a difference.
   */
  async compare(changed, before, isWhole) {
    const seen = {
      related: [],
      selected: [],
      witnesses: [],
      plain: isWhole ? await this.runPlain(Object.keys(before)) : {},
    };
    AskingSequencer.pick = async (tests) => {
      const namesOf = (some) => some.map((test) => nameOf(test.path));
      Object.assign(seen, { related: found, selected: namesOf(tests), witnesses: namesOf(tests.filter(isWitness)) });
      if (!isWhole) seen.plain = await this.runPlain(found.filter((name) => !seen.witnesses.includes(name)));
      const { plain } = seen;
      // A test that still sees what it saw before passes, so no second run puts that right.
      for (const name in plain) results.accepts[name] = [before[name], plain[name]];
      const mustFail = Object.values(plain).includes('fails to load');
      const differs = (name) => (name in plain ? plain[name] !== before[name] : mustFail);
      return tests.filter((test) => isWhole || differs(nameOf(test.path)));
    };
    const args = this.way === 'changed' ? { onlyChanged: true } : { findRelatedTests: true, _: changed };
    const ours = await this.run('jest.config.js', args);
    AskingSequencer.pick = undefined;
    return { ...seen, ours };
  }
}

const isRed = (outcomes) => Object.values(outcomes).some((outcome) => outcome.startsWith('fails'));

/** The test files whose outcome under plain Jest our run does not show. */
function missesOf(before, { plain, ours, related }) {
  // Where a module only fails to load, one red file is enough.
  const isExcused = (name) => plain[name] === 'fails to load' && isRed(ours);
  return related.filter((name) => name in plain && (ours[name] ?? before[name]) !== plain[name] && !isExcused(name));
}

async function tryProject(seed, rounds, totals) {
  const trial = new Trial(seed);
  const { random } = trial;
  let base;
  let before;
  do {
    base = randomProject(random);
    trial.show(base);
    before = await trial.run('plain.config.js');
  } while (isRed(before));
  trial.commit();
  for (const name in before) results.accepts[name] = [before[name]];
  await trial.run('jest.config.js');

  for (let round = 0; round < rounds;) {
    const { project, edits } = randomEdits(base, random);
    const changed = trial.show(project);
    if (changed.length === 0) continue;
    // Most edits are taken back, or the project would soon be so odd that each edit selects everything.
    const mayBeKept = random.chance(edits.every((edit) => /^change|fixture/.test(edit)) ? 30 : 8);
    const isFresh = trial.hasGit && random.chance(30);
    const restore = trial.keepMemories();
    if (isFresh) trial.forget();
    const seen = await trial.compare(changed, before, mayBeKept);
    const missed = missesOf(before, seen);
    if (missed.length > 0) {
      totals.faults.push({ seed, round, way: trial.way, isFresh, edits, missed, before, ...seen, folder: trial.root });
      return;
    }
    round++;
    totals.rounds++;
    for (const key of ['related', 'selected', 'witnesses']) totals[key] += seen[key].length;
    totals.changed += Object.keys(seen.plain).filter((name) => seen.plain[name] !== before[name]).length;

    const isKept = mayBeKept && !isRed(seen.plain);
    // Some edits are kept without the records of their run, as if made on another machine.
    if (!isKept || isFresh || (trial.hasGit && random.chance(50))) restore();
    if (isKept) {
      [base, before] = [project, seen.plain];
      trial.commit();
    } else trial.show(base);
  }
  process.chdir(os.tmpdir());
  fs.rmSync(trial.folder, { recursive: true });
}

async function main() {
  const number = (fallback) => ({ type: 'string', default: String(fallback) });
  const { values } = parseArgs({ options: { seed: number(1), projects: number(10), rounds: number(10) } });
  const totals = { rounds: 0, related: 0, selected: 0, witnesses: 0, changed: 0, faults: [] };
  for (let i = 0; i < Number(values.projects); i++)
    await tryProject(Number(values.seed) + i, Number(values.rounds), totals);
  console.log(JSON.stringify(totals, null, 2));
  process.exitCode = totals.faults.length > 0 ? 1 : 0;
}

main();
