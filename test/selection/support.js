const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { CliProject } = require('../cli/support');

/** A library behind one barrel, and a test file for each of three of its names. No test reads `unused`. */
const SHOP = {
  'lib/index.js': ['add', 'total', 'chart', 'unused'].map((name) => `export * from './${name}';\n`).join(''),
  'lib/add.js': 'export const add = (a, b) => a + b;\n',
  'lib/total.js':
    "import { add } from './add';\nexport const total = (list) => (list.length ? list.reduce(add) : 0);\n",
  'lib/chart.js': "export const chart = () => 'chart';\n",
  'lib/unused.js': 'export const unused = () => 1;\n',
  'add.test.js': "import { add } from './lib';\ntest('add', () => expect(add(1, 2)).toBe(3));\n",
  'total.test.js': "import { total } from './lib';\ntest('total', () => expect(total([])).toBe(0));\n",
  'chart.test.js': "import { chart } from './lib';\ntest('chart', () => expect(chart()).toBe('chart'));\n",
};

/** `add` for `add.test.js`. */
const nameOf = (file) => path.basename(file).replace('.test.js', '');

class SelectionProject extends CliProject {
  git(...args) {
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
    execFileSync('git', [...identity, ...args], { cwd: this.root, stdio: 'pipe' });
    return this;
  }

  commit() {
    return this.git('init', '--quiet').git('add', '--all').git('commit', '--quiet', '--allow-empty', '-m', 'state');
  }

  append(name, text) {
    return this.write({ [name]: this.read(name) + text });
  }

  /** The names of the test files that Jest lists. */
  async listed(args, options) {
    const { code, stdout, output } = await this.jest(['--listTests', '--json', ...args], options);
    if (code !== 0) throw new Error(output);
    return JSON.parse(stdout).map(nameOf).sort();
  }

  /** Runs Jest. `ran` has the names of the test files that it reports. */
  async ran(args, options) {
    const result = await this.jest(['--runInBand', '--json', ...args], options);
    if (!result.stdout) throw new Error(result.output);
    const report = JSON.parse(result.stdout);
    return { ...result, report, ran: report.testResults.map(({ name }) => nameOf(name)).sort() };
  }
}

function shop(files, { options, ...settings } = {}) {
  const project = new SelectionProject({ ...SHOP, ...files });
  return project.configureJest({ via: 'wrapper', options: { fallback: true, ...options }, ...settings });
}

module.exports = { SHOP, SelectionProject, nameOf, shop };
