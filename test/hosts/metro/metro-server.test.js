const { FILES, checkHotUpdates, checkReloads, eventually } = require('../support/dev-server-checks');
const { MetroProject, execute } = require('../support/metro-project');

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

test('a dev server sees an effect in the body of a function that a module that was left out calls', async () => {
  const project = new MetroProject({
    ...FILES,
    'lib/b.js': "import { make } from './make'; export const b = make();",
    'lib/make.js': 'export function make() { return 1; }',
  });
  await project.serve(async (address) => {
    const download = async () => (await fetch(`http://${address}/index.bundle?platform=ios&dev=true`)).text();
    expect(await download()).not.toContain('lib/make.js');
    project.write({ 'lib/make.js': 'export function make() { return (globalThis.made = 1); }' });
    await eventually(async () => execute(await download()).context.made, 1);
  });
});
