const { FILES, checkHotUpdates, checkReloads } = require('./support/dev-server-checks');
const { MetroProject } = require('./support/metro-project');
const { HOME, NODE } = require('./support/node-22');

// Metro 0.88 has a cache in memory in front of its stores.
test.each([
  ['on reload', checkReloads],
  ['as a hot update', checkHotUpdates],
])('Metro 0.88 serves a barrel edit %s', async (_, check) => {
  const project = new MetroProject(FILES, { home: HOME, node: NODE });
  await project.serve((address) => check(project, address));
});
