// Notes which functions a test file calls before its first test, and which from then on.
/* global afterAll, beforeAll, expect */
const fs = require('node:fs');

const atLoad = new Set();
const inTests = new Set();
globalThis.calledFunctions = atLoad;
beforeAll(() => {
  globalThis.calledFunctions = inTests;
});
afterAll(() => {
  const calls = { test: expect.getState().testPath, atLoad: [...atLoad], inTests: [...inTests] };
  fs.appendFileSync(process.env.PROBE_FILE, `${JSON.stringify(calls)}\n`);
});
