// Jest's `testRunner` for the random edits. Loading jest-circus would take most of each test file's time.
const path = require('node:path');
const { createEmptyTestResult } = require('@jest/test-result');

/**
 * By test file: what its last run `saw`, and the results that it `accepts`, if they are limited. So a test that needs a
 * skipped module fails, as one with assertions would.
 */
const results = { saw: {}, accepts: {} };

async function run(globalConfig, config, environment, runtime, testPath) {
  const name = path.basename(testPath, '.test.js');
  let body;
  let stage = 'fails to load';
  environment.global.test = (_, given) => (body = given);
  environment.global.server = environment.global.document ? undefined : {};
  try {
    runtime.requireModule(testPath);
    results.saw[name] = JSON.stringify(await body(() => (stage = 'fails')));
  } catch {
    results.saw[name] = stage;
  }
  const saw = results.saw[name];
  const hasFailed = saw.startsWith('fails') || results.accepts[name]?.includes(saw) === false;
  const test = { ancestorTitles: [], fullName: 'sees', title: 'sees', failureMessages: hasFailed ? [saw] : [] };
  return {
    ...createEmptyTestResult(),
    testFilePath: testPath,
    numFailingTests: Number(hasFailed),
    numPassingTests: Number(!hasFailed),
    testResults: [{ ...test, status: hasFailed ? 'failed' : 'passed' }],
  };
}

module.exports = Object.assign(run, { results });
