const { FILES, checkHotUpdates, checkReloads } = require('./support/dev-server-checks');
const { MetroProject } = require('./support/metro-project');

describe.each([
  ['off', 'false'],
  ['on', 'true'],
])('a dev server with inline requires %s', (_, INLINE) => {
  test('serves each edit behind a barrel on reload', async () => {
    const project = new MetroProject(FILES);
    await project.serve((address) => checkReloads(project, address), { INLINE });
  });

  test('sends a barrel edit as a hot update', async () => {
    const project = new MetroProject(FILES, { more: 'config.maxWorkers = 2' });
    await project.serve((address) => checkHotUpdates(project, address), { INLINE });
  });
});
