// node test/selection/random-edits.js [--seed 1] [--projects 10] [--rounds 10]
// Makes random projects and edits, and compares what we select with what changes under plain Jest. It prints JSON.
// Jest runs in this process, again and again, as it does in watch mode.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { runCLI } = require('jest');
const { filesOf, randomEdits, randomProject, randomSource } = require('./random-project');

/** How the change is made known: by Git, by names in a repository, or by names where only the records know the past. */
const WAYS = ['changed', 'named', 'named without Git'];

class Trial {
  constructor(seed) {
    this.random = randomSource(seed);
    this.way = WAYS[seed % WAYS.length];
    this.folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-edits-')));
    this.root = path.join(this.folder, 'project');
    this.files = {};
    const config = {
      cacheDirectory: path.join(this.folder, 'cache'),
      setupFiles: ['<rootDir>/setup.js'],
      transform: {
        '\\.js$': [
          require.resolve('babel-jest'),
          { plugins: [require.resolve('@babel/plugin-transform-modules-commonjs')] },
        ],
      },
    };
    const wrapper = JSON.stringify(require.resolve('../../dist/entries/jest'));
    // Plain Jest has its own cache, so that what fails there does not count as having failed last time.
    const plain = { ...config, cacheDirectory: path.join(this.folder, 'plain-cache') };
    this.write({
      'package.json': '{}',
      'jest.config.js': `module.exports = require(${wrapper}).withBarrelBoost(${JSON.stringify(config)});`,
      'plain.config.js': `module.exports = ${JSON.stringify(plain)};`,
    });
  }

  write(files) {
    for (const [name, text] of Object.entries(files)) {
      const file = path.join(this.root, name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (text === undefined) fs.rmSync(file);
      else fs.writeFileSync(file, text);
    }
  }

  /** Puts a project on disk, and gives the files that this has changed. */
  show(project) {
    const files = filesOf(project);
    const changed = Object.keys({ ...this.files, ...files }).filter((name) => files[name] !== this.files[name]);
    this.write(Object.fromEntries(changed.map((name) => [name, files[name]])));
    this.files = files;
    return changed.map((name) => path.join(this.root, name));
  }

  commit() {
    if (this.way === 'named without Git') return;
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
    for (const args of [['init'], ['add', '--all'], ['commit', '--allow-empty', '-m', 'state']])
      execFileSync('git', [...identity, ...args], { cwd: this.root, stdio: 'pipe' });
  }

  forgetRecords() {
    const cache = path.join(this.folder, 'cache', 'barrel-boost');
    for (const build of fs.readdirSync(cache))
      fs.rmSync(path.join(cache, build, 'test-records'), { recursive: true, force: true });
  }

  /** From each test file that ran to what it saw, to 'fails', or to 'fails to load'. */
  async run(config, args) {
    const seen = path.join(this.folder, 'seen');
    fs.rmSync(seen, { recursive: true, force: true });
    fs.mkdirSync(seen);
    const settings = { runInBand: true, ci: true, watchman: false, passWithNoTests: true, useStderr: true };
    const quiet = { reporters: [require.resolve('./silent-reporter')], silent: true };
    const argv = { _: [], ...settings, ...quiet, config: path.join(this.root, config), ...args };
    // For a project outside the current folder, Jest would pass over `config`.
    process.chdir(this.root);
    const { results } = await runCLI(argv, [this.root]);
    const outcomes = results.testResults.map(({ testFilePath, testExecError, numFailingTests }) => {
      const name = path.basename(testFilePath, '.test.js');
      if (testExecError) return [name, 'fails to load'];
      return [name, numFailingTests > 0 ? 'fails' : fs.readFileSync(path.join(seen, name), 'utf8')];
    });
    return Object.fromEntries(outcomes);
  }
}

const isRed = (outcomes) => Object.values(outcomes).some((outcome) => outcome.startsWith('fails'));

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
  await trial.run('jest.config.js');

  for (let round = 0; round < rounds; round++) {
    const { project, edits } = randomEdits(base, random);
    const changed = trial.show(project);
    if (changed.length === 0) continue;
    if (trial.way !== 'named without Git' && random.chance(40)) trial.forgetRecords();
    const args = trial.way === 'changed' ? { onlyChanged: true } : { findRelatedTests: true, _: changed };
    const plain = await trial.run('plain.config.js', args);
    const ours = await trial.run('jest.config.js', args);

    // Where a module only fails to load, one red file is enough.
    const isMissed = (name) => plain[name] !== before[name] && !(name in ours);
    const mayFailToLoad = /throw|JSON|rename|move|delete/.test(edits.join());
    const isExcused = (name) => mayFailToLoad && plain[name] === 'fails to load' && isRed(ours);
    const missed = Object.keys(plain).filter((name) => isMissed(name) && !isExcused(name));
    const added = Object.keys(ours).filter((name) => !(name in plain));
    if (missed.length > 0 || added.length > 0 || isRed(plain) !== isRed(ours)) {
      totals.faults.push({ seed, round, way: trial.way, edits, missed, added, plain, ours, folder: trial.root });
      return;
    }
    totals.rounds++;
    totals.related += Object.keys(plain).length;
    totals.selected += Object.keys(ours).length;
    totals.changed += Object.keys(plain).filter((name) => plain[name] !== before[name]).length;

    // Jest itself relates no test to a set-up file or a deleted one, so its run may have missed something.
    const after =
      isRed(plain) || Object.keys(plain).length === Object.keys(before).length
        ? plain
        : await trial.run('plain.config.js');
    if (isRed(after)) trial.show(base);
    else [base, before] = [project, after];
    trial.commit();
  }
  process.chdir(os.tmpdir());
  fs.rmSync(trial.folder, { recursive: true });
}

async function main() {
  const number = (fallback) => ({ type: 'string', default: String(fallback) });
  const { values } = parseArgs({ options: { seed: number(1), projects: number(10), rounds: number(10) } });
  const totals = { rounds: 0, related: 0, selected: 0, changed: 0, faults: [] };
  for (let i = 0; i < Number(values.projects); i++)
    await tryProject(Number(values.seed) + i, Number(values.rounds), totals);
  console.log(JSON.stringify(totals, null, 2));
}

main();
