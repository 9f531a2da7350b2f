// Runs the conformance cases in a Metro bundle, and prints as JSON how each ended and what it loaded.
// Arguments: the bundle's path, and then the names of the cases. Each case evaluates the bundle anew.
const fs = require('node:fs');
const vm = require('node:vm');
const { expect } = require('expect');

const [bundlePath, ...names] = process.argv.slice(2);
const bundle = new vm.Script(fs.readFileSync(bundlePath, 'utf8'), { filename: bundlePath });

async function runCase(name) {
  const [loaded, failures, tests] = [[], [], []];
  const hooks = { beforeAll: [], afterEach: [], afterAll: [] };
  const test = (title, body) => tests.push(body);
  test.each = (rows) => (title, body) => rows.forEach((row) => test(title, () => body(row)));
  Object.assign(globalThis, { expect, test, nodeRequire: require, loaded: (label) => (loaded.push(label), label) });
  for (const [kind, list] of Object.entries(hooks)) globalThis[kind] = (hook) => list.push(hook);

  const attempt = async (step) => {
    try {
      await step();
    } catch (error) {
      failures.push(String(error.message));
    }
  };
  await attempt(() => {
    bundle.runInThisContext();
    globalThis.cases[name]();
  });
  const steps = [...hooks.beforeAll, ...tests.flatMap((body) => [body, ...hooks.afterEach]), ...hooks.afterAll];
  for (const step of steps) await attempt(step);
  return { tests: tests.length, failures, loaded };
}

async function main() {
  const outcomes = {};
  for (const name of names) outcomes[name] = await runCase(name);
  process.stdout.write(JSON.stringify(outcomes), () => process.exit());
}

void main();
