// Tells which files waited, by comparing the order of loads in a run with that under plain Jest. load-probe.js logs both.
const fs = require('node:fs');
const path = require('node:path');

const logOf = (project) => path.join(project.folder, 'loads.log');

/** The environment in which Jest logs the loads of these projects. */
function envToLogLoads(projects) {
  if (projects.length === 0) return {};
  const preload = `--require ${JSON.stringify(path.join(__dirname, 'load-probe.js'))}`;
  return {
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} ${preload}`,
    CONFORMANCE_LOAD_LOGS: JSON.stringify(Object.fromEntries(projects.map((one) => [one.root, logOf(one)]))),
  };
}

/** From each test file to the events of its first run. A second run, or one after an edit, is left out. */
function readLoads(project) {
  const lines = fs.existsSync(logOf(project)) ? fs.readFileSync(logOf(project), 'utf8').trim().split('\n') : [];
  const loads = new Map();
  let events = [];
  for (const event of lines.map((line) => JSON.parse(line))) {
    if (event.testFile) {
      events = [];
      if (!loads.has(event.testFile)) loads.set(event.testFile, events);
    } else if (event.ran === 'probe.cjs') {
      events = []; // The setup files of the next run have begun.
    } else {
      events.push(event);
    }
  }
  return loads;
}

/** The points that a test file had passed when a file first ran, or undefined if it never did. */
function passedBefore(file, events) {
  const index = events.findIndex(({ ran }) => ran === file);
  return index < 0 ? undefined : events.slice(0, index).flatMap(({ passed }) => passed ?? []);
}

/**
 * A file has waited if it never ran, or ran only after a point that it precedes under plain Jest. The points are the
 * return of each `require` in the test file, and the end of that file's top level.
 */
function timingOf(file, loads, plainLoads) {
  const timings = new Set();
  for (const [testFile, plainEvents] of plainLoads) {
    const inPlain = passedBefore(file, plainEvents);
    if (!inPlain) continue;
    if (!loads.has(testFile)) return `${testFile} did not run`;
    const inOurs = passedBefore(file, loads.get(testFile));
    timings.add(!inOurs || inOurs.some((point) => !inPlain.includes(point)) ? 'waits' : 'on time');
  }
  if (timings.size === 0) return 'plain Jest does not load it';
  return timings.size === 1 ? [...timings][0] : 'waits in some test files only';
}

module.exports = { envToLogLoads, readLoads, timingOf };
