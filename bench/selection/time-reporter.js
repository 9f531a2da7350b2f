// Writes the seconds that each test file took, its environment and its imports included, in a run in band.
module.exports = class TimeReporter {
  times = {};

  onTestFileStart() {
    this.start = performance.now();
  }

  onTestFileResult({ path }) {
    this.times[path] = (performance.now() - this.start) / 1000;
  }

  onRunComplete() {
    require('node:fs').writeFileSync(process.env.TIMING_FILE, JSON.stringify(this.times));
  }
};
