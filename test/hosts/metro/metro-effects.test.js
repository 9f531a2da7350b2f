const { effectCases } = require('../support/effect-cases');
const { MetroProject } = require('../support/metro-project');

const files = effectCases(Number(process.env.GENERATED_CASES ?? 20));

test.each([
  ['without inline requires', {}],
  ['with inline requires', { inline: true }],
])('%s, effects are the same and in the same order, and unused modules are gone', async (_, job) => {
  const [plain, ours] = await new MetroProject(files).buildAll([{ ...job, plain: true }, job]);
  expect(ours.logged).toEqual(plain.logged);
  expect(plain.modules).toContain('bare-import/lib/unused.js');
  expect(ours.modules.filter((file) => file.endsWith('unused.js'))).toEqual([]);
  expect(ours.code).not.toContain('barrel-boost:');
});

test('where the order of loading cannot be told, only barrels without effects are skipped', async () => {
  const project = new MetroProject(effectCases(0));
  const blockList = { [project.path('named-sibling/lib/index.js')]: true };
  const jobs = [{ inline: { blockList } }, { esm: true }].flatMap((job) => [{ ...job, plain: true }, job]);
  const bundles = await project.buildAll(jobs);
  for (const [plain, ours] of [bundles.slice(0, 2), bundles.slice(2)]) {
    expect(ours.logged).toEqual(plain.logged);
    expect(ours.modules).toContain('named-sibling/lib/index.js');
    expect(ours.modules).not.toContain('default-read-late/lib/index.js');
  }
});
