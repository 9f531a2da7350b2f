// Preloaded, it counts the modules that Jest runs. As a reporter, it leaves that count, the peak memory and the number
// of tests that passed in a file. With --expose-gc, it adds the size of the live heap after each test file.
// With BENCH_COUNTS, it adds what counters.js counts.
const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');

let modules = 0;
const ran = new Set();
function count(file) {
  if (!path.isAbsolute(file ?? '')) return;
  modules++;
  ran.add(file);
}

// Jest 29 makes a script of each module, and Jest 30 a function. A script that is kept runs many times.
vm.Script = class extends vm.Script {
  constructor(code, options) {
    super(code, options);
    this.file = options?.filename;
  }

  runInContext(...args) {
    count(this.file);
    return super.runInContext(...args);
  }
};
vm.compileFunction = new Proxy(vm.compileFunction, {
  apply: (compile, _, args) => (count(args[2]?.filename), compile(...args)),
});

const counters = process.env.BENCH_COUNTS && require('./counters');

module.exports = class UsageReporter {
  heaps = [];

  onTestResult() {
    if (!global.gc) return;
    global.gc();
    this.heaps.push(process.memoryUsage().heapUsed / 2 ** 20);
  }

  onRunComplete(_, { numPassedTests, testResults }) {
    const failing = testResults.filter(({ failureMessage }) => failureMessage);
    const failure = failing[0]?.failureMessage;
    const failed = failing.map(({ testFilePath }) => testFilePath);
    const usage = { megabytes: process.resourceUsage().maxRSS / 1024, tests: numPassedTests, modules, failure, failed };
    fs.writeFileSync(
      process.env.BENCH_REPORT,
      JSON.stringify({ ...usage, ...(counters && counters.read(ran)), heaps: this.heaps }),
    );
  }
};
