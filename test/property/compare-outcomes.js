// Runs random suites in plain Jest and through the wrapper, with its second run, and lists what ends differently.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const { compareCoverage } = require('../../dist/cli/verify/coverage');
const { PACKAGE, programFiles } = require('./programs');

const RUNNER = path.join(__dirname, '..', '..', 'dist', 'entries', 'runner.js');
const COUNTS = ['Passed', 'Failed', 'Pending', 'Todo', 'Total'].map((kind) => `num${kind}Tests`);

function writeProject(root, programs) {
  const plugins = ['export-namespace-from', 'modules-commonjs'].map((name) =>
    require.resolve(`@babel/plugin-transform-${name}`),
  );
  const config = {
    runner: RUNNER,
    cacheDirectory: '<rootDir>/cache',
    transform: { '/p\\d+/\\w+\\.js$': [require.resolve('babel-jest'), { plugins }] },
    collectCoverageFrom: ['p*/*.js'],
    coverageReporters: ['none'],
  };
  const files = [
    ...Object.entries({ ...PACKAGE, 'package.json': JSON.stringify({ jest: config }) }),
    ...programs.flatMap((program, i) =>
      Object.entries(programFiles(program)).map(([name, text]) => [`p${i}/${name}`, text]),
    ),
  ];
  for (const [name, text] of files) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
}

function runJest(root, isOn, args) {
  const env = { ...process.env, BARREL_BOOST: isOn ? 'on' : 'off', BARREL_BOOST_CACHE: path.join(root, 'facts') };
  delete env.JEST_WORKER_ID;
  const command = [require.resolve('jest/bin/jest'), '--runInBand', '--json', '--outputFile=report.json', ...args];
  const { status, stderr } = spawnSync(process.execPath, command, {
    cwd: root,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (stderr.includes('after an internal error')) throw new Error(stderr);
  const report = JSON.parse(fs.readFileSync(path.join(root, 'report.json')));
  const resultsOf = ({ name, status, assertionResults }) => [
    path.basename(path.dirname(name)),
    { status, tests: Object.fromEntries(assertionResults.map((test) => [test.fullName, test.status])) },
  ];
  return {
    ending: {
      status,
      obsolete: report.snapshot.unchecked,
      ...Object.fromEntries(COUNTS.map((key) => [key, report[key]])),
    },
    results: Object.fromEntries(report.testResults.map(resultsOf)),
    coverage: report.coverageMap ?? {},
    secondRuns: stderr.match(/to find the cause/g)?.length ?? 0,
  };
}

function differencesOf(label, plain, ours, programs) {
  const ofPrograms = Object.keys({ ...plain.results, ...ours.results })
    .filter((name) => !isDeepStrictEqual(plain.results[name], ours.results[name]))
    .map((name) => ({
      files: programFiles(programs[name.slice(1)]),
      plain: plain.results[name],
      ours: ours.results[name],
    }));
  const ofCoverage = compareCoverage(plain.coverage, ours.coverage).map((coverage) => ({
    files: programFiles(programs[path.basename(path.dirname(coverage.file)).slice(1)]),
    coverage,
  }));
  const ofEnding = isDeepStrictEqual(plain.ending, ours.ending)
    ? []
    : [{ files: {}, plain: plain.ending, ours: ours.ending }];
  return [...ofPrograms, ...ofCoverage, ...ofEnding].map((difference) => ({ label, ...difference }));
}

/**
 * All programs run with coverage, which loads each module in the end. The green ones then run without, for an exit code
 * of 0 and for real skips: there, an error in a module that nothing reads would go unseen, as the manual says.
 */
module.exports = function compareOutcomes(programs) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-programs-')));
  try {
    writeProject(root, programs);
    const plain = runJest(root, false, ['--coverage', '--ci=false']);
    const green = Object.keys(plain.results).filter((name) => plain.results[name].status !== 'failed');
    const greenOnly = ['--ci', '--runTestsByPath', ...green.map((name) => `${name}/main.test.js`)];
    const [greenPlain, greenOurs] = [runJest(root, false, greenOnly), runJest(root, true, greenOnly)];
    // What that run has remembered would make some files run plain at once.
    fs.rmSync(path.join(root, 'facts'), { recursive: true, force: true });
    const ours = runJest(root, true, ['--coverage', '--ci']);
    return {
      green: green.length,
      red: programs.length - green.length,
      secondRuns: greenOurs.secondRuns,
      differences: [
        ...differencesOf('green, no coverage', greenPlain, greenOurs, programs),
        ...differencesOf('all, with coverage', plain, ours, programs),
      ],
    };
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
};
