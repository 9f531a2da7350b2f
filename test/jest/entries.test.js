// One quick use of each entry. The slower tests and test/hosts go through them in depth.
const fs = require('node:fs');
const path = require('node:path');
const { LIBRARY } = require('../support/library');
const { Project, entry, expectSuccess } = require('../support/project');

test.each(['wrapper', 'transformer', 'plugin'])('under Jest, the %s skips what a test does not read', async (via) => {
  const project = new Project(LIBRARY).configureJest({ via });
  expectSuccess(await project.jest());
  expect(project.loadedNames()).toEqual([]);
});

test('a warm run of the wrapper loads neither the planner, nor the parser, nor the interpreter', async () => {
  const teardown = `module.exports = () => require('node:fs').writeFileSync(__dirname + '/loaded.txt', Object.keys(require.cache).join('\\n'));`;
  const project = new Project({ ...LIBRARY, 'teardown.js': teardown, 'loaded.txt': '' });
  project.configureJest({ via: 'wrapper', jest: { globalTeardown: './teardown.js' } });
  const loadedBy = async () => {
    expectSuccess(await project.jest(['--runInBand']));
    const loaded = fs.readFileSync(path.join(project.root, 'loaded.txt'), 'utf8');
    return loaded.replaceAll('\\', '/').match(/dist\/core\/(plan\/|facts\/read\.js|graph\/loading\/load\.js)/g) ?? [];
  };
  expect(await loadedBy()).toContain('dist/core/facts/read.js');
  expect(await loadedBy()).toEqual([]);
});

test("Vite's entry gives plugins, and refuses an option that it does not know", () => {
  const barrelBoost = require(entry('vite'));
  expect([barrelBoost()].flat()).toContainEqual(
    expect.objectContaining({ name: expect.stringContaining('barrel-boost') }),
  );
  expect(() => barrelBoost({ defer: false })).toThrow('unknown option "defer"');
});

test("Metro's entry sets its own worker, and refuses an option that it does not know", () => {
  const { withBarrelBoost } = require(entry('metro'));
  const projectRoot = new Project().root;
  expect(withBarrelBoost({ projectRoot }).transformerPath).toMatch(/metro.worker/);
  expect(() => withBarrelBoost({ projectRoot }, { defer: false })).toThrow('unknown option "defer"');
});
