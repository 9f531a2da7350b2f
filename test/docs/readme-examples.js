// Runs the code blocks of README.md in a project that has this package, Jest, @babel/core and @babel/preset-env installed.
// It needs no test runner, so that it also serves a project that was installed from the tarball or a git URL.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const README = path.join(__dirname, '..', '..', 'README.md');

/** What the README leaves to the reader. Its barrel is added to these. */
const SOURCES = {
  'babel.config.js': "module.exports = { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] };",
  'jest.config.js': 'module.exports = {};\n',
  'src/ui/Button.js': 'export const Button = (label) => `<button>${label}</button>`;',
  'src/ui/Chart.js': "export const Chart = () => '<svg/>';",
  'src/ui/dates.js': 'export const formatDate = (date) => date.toISOString().slice(0, 10);',
  'src/app.js': "import { Button, formatDate } from './ui';\nexport const app = (date) => Button(formatDate(date));",
  'src/app.test.js': `import { app } from './app';
    test('renders', () => expect(app(new Date(0))).toBe('<button>1970-01-01</button>'));
    test('leaves a note', () =>
      require('fs').writeFileSync('chart.txt', require.resolve('./ui/Chart') in require.cache ? 'loads' : 'is skipped'));`,
};
const BARREL = '// src/ui/index.js';
const WRAPPER = '// jest.config.js';

/** Each fenced block, as its first line and its whole text. */
function readBlocks(readme = README) {
  const blocks = fs.readFileSync(readme, 'utf8').matchAll(/^```\w*\r?\n([^]*?)^```/gm);
  return [...blocks].map(([, text]) => ({ title: text.split(/\r?\n/)[0], text: text.replaceAll('\r', '') }));
}

class ExampleProject {
  constructor(folder, blocks) {
    this.folder = folder;
    this.blocks = blocks;
    for (const [file, text] of Object.entries(SOURCES)) this.write(file, text);
    this.paste(BARREL);
  }

  write(file, text) {
    fs.mkdirSync(path.dirname(path.join(this.folder, file)), { recursive: true });
    fs.writeFileSync(path.join(this.folder, file), text);
  }

  /** Writes a block to the file that its first line names. */
  paste(title, rest = '') {
    const block = this.blocks.find((one) => one.title === title);
    assert.ok(block, `README.md has no block that starts with "${title}"`);
    const [, file] = title.match(/^\/\/ ([^\s,]+)/);
    this.write(file, block.text + rest);
    return file;
  }

  run(program, ...args) {
    const env = { ...process.env, FORCE_COLOR: '0' };
    delete env.JEST_WORKER_ID;
    const { status, stdout, stderr } = spawnSync(program, args, { cwd: this.folder, env, encoding: 'utf8' });
    assert.equal(status, 0, `${program} ${args.join(' ')} failed in ${this.folder}:\n${stdout}${stderr}`);
    return stdout;
  }

  /** Runs a line such as `npx barrel-boost verify`, with the installed program: npx would download a missing one. */
  npx(line) {
    const [npx, program, ...args] = line.split(' ');
    assert.equal(npx, 'npx');
    return this.run(path.join(this.folder, 'node_modules', '.bin', program), ...args);
  }

  /** Runs the tests, which must pass, and compares what became of the module that they do not use. */
  expectChart(expected) {
    fs.rmSync(path.join(this.folder, 'chart.txt'), { force: true });
    this.npx('npx jest --cacheDirectory=.cache');
    assert.equal(fs.readFileSync(path.join(this.folder, 'chart.txt'), 'utf8'), expected);
  }
}

const linesAfter = (prefix, text) =>
  text
    .split('\n')
    .filter((line) => line.startsWith(prefix))
    .map((line) => line.slice(prefix.length))
    .join('\n');

function skipsChart(project, { title }) {
  project.paste(title);
  for (let run = 0; run < 2; run++) project.expectChart('is skipped');
}

/** By the first line of each block. Each check starts from the plain project. */
const CHECKS = {
  'npm install --save-dev babel-plugin-barrel-boost'(project, { text }) {
    const output = project.npx(text.split('\n')[1]);
    assert.match(output, /Without barrel-boost: +2 tests, 0 failed.*\nWith barrel-boost: +2 tests, 0 failed/);
    assert.equal(fs.readFileSync(path.join(project.folder, 'jest.config.js'), 'utf8'), SOURCES['jest.config.js']);
  },

  [BARREL]: (project) => project.expectChart('loads'),

  "-import { Button, formatDate } from './ui';"(project, { text }) {
    const options = { filename: 'src/a.test.js', configFile: false, plugins: ['barrel-boost'] };
    const args = JSON.stringify([linesAfter('-', text), options]);
    const code = project.run(process.execPath, '-p', `require('@babel/core').transformSync(...${args}).code`);
    assert.equal(code.trimEnd(), linesAfter('+', text));
  },

  '$ npx barrel-boost explain src/app.js'(project, { title, text }) {
    project.paste(WRAPPER);
    assert.equal(`${title}\n${project.npx(title.slice(2))}`, text);
  },

  'npx barrel-boost init --write'(project, { title }) {
    project.npx(title);
    project.expectChart('is skipped');
  },

  [WRAPPER]: skipsChart,
  '// babel.config.js': skipsChart,
  '// jest.config.js, with the transformer': skipsChart,

  '// jest.config.js, with options'(project, { title }) {
    project.paste(title);
    project.expectChart('loads');
  },

  '// src/app.js'(project, { title }) {
    project.paste(WRAPPER);
    project.paste(title, SOURCES['src/app.js'].split('\n')[1]);
    project.expectChart('loads');
  },
};

/** The blocks that need other tools. test/hosts runs the first two, and the last is how these tests are started. */
const RUN_ELSEWHERE = ['// vitest.config.mjs', '// metro.config.js', 'npm ci'];

/** The first lines of the blocks that `runReadmeExamples` runs. */
const listExamples = (readme) =>
  readBlocks(readme)
    .map(({ title }) => title)
    .filter((title) => !RUN_ELSEWHERE.includes(title));

/** Throws if an example does not do what the README says. `only` chooses the blocks whose first line has that text. */
function runReadmeExamples(folder, { readme, only = '' } = {}) {
  const titles = listExamples(readme).filter((title) => title.includes(only));
  assert.ok(titles.length > 0, `README.md has no example that starts with "${only}"`);
  for (const title of titles) runReadmeExample(folder, title, readme);
}

function runReadmeExample(folder, title, readme) {
  assert.ok(Object.hasOwn(CHECKS, title), `The README's block "${title}" has no check in ${__filename}`);
  const blocks = readBlocks(readme);
  const block = blocks.find((one) => one.title === title);
  CHECKS[title](new ExampleProject(folder, blocks), block);
}

module.exports = { listExamples, readBlocks, runReadmeExample, runReadmeExamples };
