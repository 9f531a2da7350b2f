const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const vm = require('node:vm');
const WebSocket = require('ws');
const { execute } = require('./metro-project');

const FILES = {
  'index.js': "import './screen';",
  'screen.js': "import { a } from './lib'; log(a); module.hot.accept();",
  'lib/index.js': "export { one as a } from './a'; export * from './b';",
  'lib/a.js': "export const one = 'one'; export const two = 'two';",
  'lib/b.js': "export const b = 'b';",
};

/** The watcher takes its time, so this asks until the answer is the expected one. */
async function eventually(read, expected) {
  for (let tries = 0; tries < 300 && JSON.stringify(await read()) !== JSON.stringify(expected); tries++)
    await sleep(100);
  expect(await read()).toEqual(expected);
}

const bundleAt = (address, platform) => `http://${address}/index.bundle?platform=${platform}&dev=true&minify=false`;
const download = async (url) => (await fetch(url)).text();

/** Edits what is behind a barrel in several ways, and reloads both platforms after each. */
async function checkReloads(project, address) {
  const urls = ['ios', 'android'].map((platform) => bundleAt(address, platform));
  const reload = () =>
    Promise.all(
      urls.map(async (url) => {
        const response = await fetch(url);
        return response.ok ? execute(await response.text()).logged : (await response.json()).type;
      }),
    );
  expect(await reload()).toEqual([['one'], ['one']]);
  expect(await download(urls[0])).not.toMatch(/lib\/(index|b)\.js/);

  // The importer's dependencies stay the same here. Only its code changes.
  project.write({ 'lib/index.js': "export { two as a } from './a'; export * from './b';" });
  await eventually(reload, [['two'], ['two']]);
  project.write({ 'lib/b.js': "log('effect'); export const b = 'b';" });
  await eventually(reload, [
    ['effect', 'two'],
    ['effect', 'two'],
  ]);
  project.write({ 'lib/index.android.js': "export { b as a } from './b';" });
  await eventually(reload, [
    ['effect', 'two'],
    ['effect', 'b'],
  ]);
  project.write({ 'lib/index.js': 'export {', 'lib/index.android.js': null });
  await eventually(reload, ['TransformError', 'TransformError']);
  project.write({ 'lib/index.js': "export { one as a } from './a';" });
  await eventually(reload, [['one'], ['one']]);
  // After an error Metro reads the barrel again by itself, which may be before its watcher has told us.
  await eventually(async () => /lib\/(index|b)\.js/.test(await download(urls[0])), false);
}

/** Runs the app, applies each hot update to it as React Native does, and edits the barrel. */
async function checkHotUpdates(project, address) {
  const url = bundleAt(address, 'ios');
  const { logged, context } = execute(await download(url));
  const socket = new WebSocket(`ws://${address}/hot`);
  try {
    await once(socket, 'open');
    const types = [];
    socket.on('message', (data) => {
      const { type, body } = JSON.parse(data);
      types.push(type);
      if (type !== 'update') return;
      for (const { module } of [...body.added, ...body.modified]) vm.runInContext(module[1], context);
    });
    socket.send(JSON.stringify({ type: 'register-entrypoints', entryPoints: [url] }));
    await eventually(() => types.includes('bundle-registered'), true);

    project.write({ 'lib/index.js': "export { two as a } from './a';" });
    await eventually(() => logged, ['one', 'two']);
    project.write({ 'lib/index.js': "export { b as a } from './b';" });
    await eventually(() => logged, ['one', 'two', 'b']);
    project.write({ 'lib/b.js': "export const b = 'edited';" });
    await eventually(() => logged, ['one', 'two', 'b', 'edited']);
  } finally {
    socket.terminate();
  }
}

module.exports = { FILES, checkHotUpdates, checkReloads, eventually };
