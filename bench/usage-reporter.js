// Preloaded, it counts the modules that Jest runs. As a reporter, it leaves that count, the peak memory and the number
// of tests that passed in a file. With --expose-gc, it adds the size of the live heap after each test file.
const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');

let modules = 0;
const count = (options) => (modules += Number(path.isAbsolute(options?.filename ?? '')));

// Jest 29 makes a script of each module, and Jest 30 a function.
vm.Script = new Proxy(vm.Script, { construct: (Script, args) => (count(args[1]), new Script(...args)) });
vm.compileFunction = new Proxy(vm.compileFunction, { apply: (compile, _, args) => (count(args[2]), compile(...args)) });

module.exports = class UsageReporter {
  heaps = [];

  onTestResult() {
    if (!global.gc) return;
    global.gc();
    this.heaps.push(process.memoryUsage().heapUsed / 2 ** 20);
  }

  onRunComplete(_, { numPassedTests, testResults }) {
    const failure = testResults.find(({ failureMessage }) => failureMessage)?.failureMessage;
    const usage = { megabytes: process.resourceUsage().maxRSS / 1024, tests: numPassedTests, modules, failure };
    fs.writeFileSync(process.env.BENCH_REPORT, JSON.stringify({ ...usage, heaps: this.heaps }));
  }
};
