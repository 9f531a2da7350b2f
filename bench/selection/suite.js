// One project's tests, run plain or through the wrapper, with caches that last from one call to the next.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { FOLDER, entry } = require('../workplace');

/** The items in a random order, which is the same each time. */
function shuffled(items) {
  const key = (item) => require('node:crypto').createHash('sha1').update(path.relative(FOLDER, item)).digest('hex');
  return items
    .map((item) => [key(item), item])
    .sort()
    .map(([, item]) => item);
}

class Suite {
  /** `ignored` are test files to leave out. */
  constructor(folder, ignored = []) {
    this.folder = fs.realpathSync(folder);
    this.scratch = path.join(FOLDER, 'selection', path.basename(folder));
    fs.mkdirSync(this.scratch, { recursive: true });
    const patterns = JSON.stringify(ignored.map((file) => `^${file.replace(/[^\w/-]/g, '\\$&')}$`));
    const plain = `const config = require('./jest.config.js');
      config.testPathIgnorePatterns = [...(config.testPathIgnorePatterns ?? []), ...${patterns}];`;
    this.writeConfig('plain', `${plain}\nmodule.exports = config;`);
    this.writeConfig(
      'ours',
      `${plain}\nmodule.exports = require(${JSON.stringify(entry('jest'))}).withBarrelBoost(config);`,
    );
  }

  configOf(name) {
    return path.join(this.folder, `selection-${name}.config.js`);
  }

  cacheOf(name) {
    return path.join(this.scratch, `${name}-cache`);
  }

  writeConfig(name, text) {
    fs.writeFileSync(this.configOf(name), text);
  }

  /** Makes the folder a Git repository, as a checkout is. */
  commit() {
    if (fs.existsSync(path.join(this.folder, '.git'))) return;
    fs.writeFileSync(path.join(this.folder, '.gitignore'), 'node_modules\nselection-*\ncontender.*\n');
    const identity = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', '-c', 'commit.gpgsign=false'];
    for (const args of [['init'], ['add', '--all'], ['commit', '-m', 'sources']])
      execFileSync('git', [...identity, ...args], { cwd: this.folder, stdio: 'ignore' });
  }

  /** Jest's report, with the seconds that the whole run took. */
  run(name, args, env) {
    const report = path.join(this.scratch, `${name}-report.json`);
    fs.rmSync(report, { force: true });
    const jest = require.resolve('jest/bin/jest', { paths: [this.folder] });
    const options = [`--config=${this.configOf(name)}`, `--cacheDirectory=${this.cacheOf(name)}`, '--ci', '--json'];
    const start = performance.now();
    const { stderr } = spawnSync(process.execPath, [jest, ...options, `--outputFile=${report}`, ...args], {
      cwd: this.folder,
      env: { ...process.env, ...env },
      maxBuffer: 1 << 30,
    });
    const seconds = (performance.now() - start) / 1000;
    if (!fs.existsSync(report)) throw new Error(`Jest gave no report in ${this.folder}:\n${stderr}`);
    return { ...JSON.parse(fs.readFileSync(report, 'utf8')), seconds };
  }

  /** The answers of ask.js, for the first `limit` files that have related tests. */
  ask(questions, { cache = 'ours', limit } = {}) {
    const args = [path.join(__dirname, 'ask.js'), this.configOf('ours'), this.cacheOf(cache)];
    const input = JSON.stringify({ questions, limit });
    return JSON.parse(
      execFileSync(process.execPath, args, { cwd: this.folder, input, stdio: 'pipe', maxBuffer: 1 << 30 }),
    );
  }

  /** Calls `work` while `text` stands in a file. The records that this leaves are of that text, so they are put back too. */
  withEdit({ file, text }, work) {
    const original = fs.readFileSync(file);
    const cache = this.cacheOf('ours');
    const builds = fs.readdirSync(path.join(cache, 'barrel-boost'));
    const kept = [
      ...builds.map((build) => path.join(cache, 'barrel-boost', build, 'test-records')).filter(fs.existsSync),
      ...fs
        .readdirSync(cache)
        .filter((name) => name.startsWith('perf-cache'))
        .map((name) => path.join(cache, name)),
    ];
    const copyOf = (index) => path.join(this.scratch, 'kept', String(index));
    kept.forEach((item, index) => fs.cpSync(item, copyOf(index), { recursive: true }));
    fs.writeFileSync(file, text);
    try {
      return work();
    } finally {
      fs.writeFileSync(file, original);
      kept.forEach((item, index) => fs.cpSync(copyOf(index), item, { recursive: true }));
      fs.rmSync(path.join(this.scratch, 'kept'), { recursive: true, force: true });
    }
  }
}

/** An edit that changes a file's text and nothing else. */
const touched = (file) => ({ file, text: `${fs.readFileSync(file, 'utf8')}\n// edited\n` });

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

module.exports = { Suite, shuffled, sum, touched };
