const fs = require('node:fs');
const path = require('node:path');
const { SAFETY } = require('../../../dist/core/settings/safety');
const { PACKAGE, Project } = require('../../support/project');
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

test.each(['loadsUnknown', 'expectsChangesByOthers'])('a write is lost without the rule %s', (rule) => {
  expect(SAFETY[rule]).toBe(true);
  const copy = new Project({ node_modules: { link: path.join(PACKAGE, 'node_modules') } });
  fs.cpSync(path.join(PACKAGE, 'dist'), copy.path('dist'), { recursive: true });
  copy.write({ 'dist/core/settings/safety.js': `exports.SAFETY = ${JSON.stringify({ ...SAFETY, [rule]: false })};` });
  expect(check(eachLayer(WRITE), copy.path('dist')).lost.length).toBeGreaterThan(0);
});
