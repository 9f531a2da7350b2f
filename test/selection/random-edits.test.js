const { PACKAGE, Project, expectSuccess } = require('../support/project');

test('after random edits, each related test file whose outcome changes is selected', async () => {
  const args = [require.resolve('./random-edits'), '--seed=1', '--projects=3', '--rounds=5'];
  const result = await new Project().node(args, { cwd: PACKAGE, env: { BARREL_BOOST_CACHE: '' } });
  expectSuccess(result);
  const { faults, related, selected, changed } = JSON.parse(result.stdout);
  expect(faults).toEqual([]);
  expect(changed).toBeGreaterThan(10);
  expect(selected).toBeLessThan(related);
}, 400_000);
