const { FILES, checkHotUpdates, checkReloads } = require('../support/dev-server-checks');
const { MetroProject, execute } = require('../support/metro-project');
const { HOME, NODE } = require('../support/node-22');

// Metro 0.88 has a cache in memory in front of its stores.
test.each([
  ['on reload', checkReloads],
  ['as a hot update', checkHotUpdates],
])('Metro 0.88 serves a barrel edit %s', async (_, check) => {
  const project = new MetroProject(FILES, { home: HOME, node: NODE });
  await project.serve((address) => check(project, address));
});

test('Metro 0.88 serves an asset from outside the project, through a Babel transformer with a default export', async () => {
  const files = {
    'index.js': "import { note } from './lib'; log(note);",
    'lib/index.js': "export { default as note } from '../../assets/note.pdf'; export * from './unused';",
    'lib/unused.js': 'export const unused = 0;',
    '../assets/note.pdf': 'the note',
    'asset-registry.js':
      'exports.registerAsset = (asset) => `${asset.httpServerLocation}/${asset.name}.${asset.type}`;',
    'transformer.js': `
      exports.__esModule = true;
      exports.default = require(${JSON.stringify(require.resolve('@react-native/metro-babel-transformer'))});`,
  };
  const more = `
    config.watchFolders.push(path.join(__dirname, '..', 'assets'));
    config.transformer.babelTransformerPath = require.resolve('./transformer');`;
  await new MetroProject(files, { more, home: HOME, node: NODE }).serve(async (address) => {
    const code = await (await fetch(`http://${address}/index.bundle?platform=ios&dev=true&minify=false`)).text();
    expect(code).not.toContain('lib/unused.js');
    const [location] = execute(code).logged;
    expect(await (await fetch(new URL(location, `http://${address}`))).text()).toBe('the note');
  });
});
