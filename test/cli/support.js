const fs = require('node:fs');
const path = require('node:path');
const { Project, entry, fromJest } = require('../support/project');

/** A project in which the built command can be run. */
class CliProject extends Project {
  run(...args) {
    return this.node([entry('cli'), ...args]);
  }

  /** Makes the version of Jest that `configureJest` chose the project's own. */
  installJest() {
    fs.mkdirSync(this.path('node_modules'), { recursive: true });
    fs.symlinkSync(path.dirname(fromJest(this.jestVersion, 'jest/package.json')), this.path('node_modules/jest'));
    return this;
  }

  /** What a command prints with --json, and its exit code. */
  async json(command, ...args) {
    const { code, stdout, output } = await this.run(command, '--json', ...args);
    if (code === 2) throw new Error(output);
    return { code, ...JSON.parse(stdout) };
  }
}

/** Runs `fix --write`, and checks that a second run finds nothing more. */
async function fix(files, ...args) {
  const project = files instanceof CliProject ? files : new CliProject(files);
  const result = await project.json('fix', '--write', ...args);
  expect((await project.json('fix', ...args)).changes).toEqual([]);
  return Object.assign(project, { result, reasons: result.kept.map(({ reason }) => reason.code) });
}

const lines = (...texts) => texts.map((text) => `${text}\n`).join('');

/** A barrel of five modules, of which `add` needs one and `greet` two. */
const LIBRARY = {
  'lib/index.js': lines(
    "export * from './math';",
    "export { default as greet } from './greet';",
    "export * from './heavy';",
  ),
  'lib/math.js': lines('export const add = (a, b) => a + b;', 'export const negate = (n) => -n;'),
  'lib/greet.js': lines("import { add } from './math';", 'export default (name) => name + add(1, 1);'),
  'lib/heavy.js': lines("import { weight } from './weight';", 'export const heavy = weight * 2;'),
  'lib/weight.js': lines('export const weight = 1;'),
};

module.exports = { CliProject, LIBRARY, fix, lines };
