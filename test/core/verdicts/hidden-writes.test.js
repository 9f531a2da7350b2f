const { brokenBuild } = require('../../support/broken-build');
const { check, eachLayer, sampleOf } = require('./hidden-writes');

const WRITE = '() => { state.value = 1; }';

test('no layer hides a write, and most are followed to it', () => {
  const { wrote, seen, lost, faults, broken } = check(eachLayer(WRITE));
  expect({ lost, faults, broken }).toEqual({ lost: [], faults: [], broken: [] });
  expect(wrote).toBe(eachLayer(WRITE).length);
  expect(seen).toBeGreaterThan(wrote * 0.75);
});

test('most layers around nothing are proved pure', () => {
  const { harmless, proved } = check(eachLayer('() => {}'));
  expect(proved).toBeGreaterThan(harmless * 0.7);
});

test('no random stack of layers hides a write', () => {
  const { wrote, proved, lost, faults } = check(sampleOf(17, 250));
  expect({ lost, faults }).toEqual({ lost: [], faults: [] });
  expect(wrote).toBeGreaterThan(150);
  expect(proved).toBeGreaterThan(15);
});

const takeUnknownAsPure = (verdictOf) => (module) =>
  verdictOf(module).kind === 'unknown' ? { kind: 'pure' } : verdictOf(module);

test.each([
  ['unknown modules are skipped', 'core/graph/verdict.js', 'verdictOf', takeUnknownAsPure],
  ['changes by other code are ignored', 'core/graph/loading/run.js', 'Run.prototype.mayHaveChanged', () => () => false],
])('a write is lost if %s', (rule, file, name, replace) => {
  expect(check(eachLayer(WRITE), brokenBuild(file, name, replace)).lost.length).toBeGreaterThan(0);
});
