const fs = require('node:fs');

/** A Jest reporter that leaves the run's peak memory and test count in a file. */
module.exports = class UsageReporter {
  onRunComplete(_, { numPassedTests, testResults }) {
    const failure = testResults.find(({ failureMessage }) => failureMessage)?.failureMessage;
    const usage = { megabytes: process.resourceUsage().maxRSS / 1024, tests: numPassedTests, failure };
    fs.writeFileSync(process.env.BENCH_REPORT, JSON.stringify(usage));
  }
};
