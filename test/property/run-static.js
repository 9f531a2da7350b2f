// A program: run-static.js module|commonjs DIST. It compiles each graph without and with the plugin, and runs both.
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const babel = require('@babel/core');
const observe = require('./observe');

const [output, dist] = process.argv.slice(2);
const plugin = require(path.join(dist, 'entries/plugin.js'));
const toCommonJs = (loose) => [
  require('@babel/plugin-transform-export-namespace-from'),
  [require('@babel/plugin-transform-modules-commonjs'), { loose }],
];

async function run(folder, side) {
  const root = path.resolve(folder);
  const target = path.resolve(side, folder);
  const plugins = [
    ...(side === 'ours' ? [plugin] : []),
    ...(output === 'commonjs' ? toCommonJs(folder.startsWith('loose')) : []),
  ];
  fs.mkdirSync(target, { recursive: true });
  fs.writeFileSync(path.join(target, 'package.json'), JSON.stringify({ type: output }));
  for (const name of fs.readdirSync(root)) {
    const file = path.join(root, name);
    const code =
      plugins.length > 0
        ? babel.transformFileSync(file, { root, plugins, babelrc: false }).code
        : fs.readFileSync(file);
    fs.writeFileSync(path.join(target, name), `${code}\nglobalThis.loaded++;`);
  }
  globalThis.loaded = 0;
  const main = path.join(target, 'main.js');
  const result = await observe(() => (output === 'module' ? import(pathToFileURL(main)) : require(main)));
  return { ...result, loaded: globalThis.loaded };
}

async function main() {
  const results = { plain: {}, ours: {} };
  for (const folder of JSON.parse(fs.readFileSync('folders.json', 'utf8'))) {
    results.plain[folder] = await run(folder, 'plain');
    results.ours[folder] = results.plain[folder].isBroken ? {} : await run(folder, 'ours');
  }
  fs.writeFileSync('results.json', JSON.stringify(results));
}

main();
