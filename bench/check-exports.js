// npm run check:exports -- [LIBRARY…]
// For every export of each library: the value that a rewritten import gives is the very one that the barrel gives.
// It checks the run-time output in Jest, and the fixed output in Node.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const babel = require('@babel/core');
const { readFacts } = require('../dist/core/facts/read');
const { entry, install } = require('./workplace');

const folder = install('libraries', {
  '@babel/core': '7.28.4',
  '@babel/preset-env': '7.28.3',
  '@emotion/react': '11.14.0',
  '@emotion/styled': '11.14.1',
  '@headlessui/react': '2.2.9',
  '@heroicons/react': '2.2.0',
  '@mui/icons-material': '5.16.7',
  '@mui/material': '5.16.7',
  antd: '5.21.6',
  'babel-jest': '30.2.0',
  'date-fns': '4.1.0',
  jest: '30.2.0',
  'lodash-es': '4.17.21',
  'lucide-react': '0.544.0',
  ramda: '0.30.1',
  react: '18.3.1',
  'react-bootstrap': '2.10.10',
  'react-dom': '18.3.1',
  rxjs: '7.8.2',
});
// The CommonJS builds of two libraries are single bundles, so their ES module builds are checked as well.
const LIBRARIES = `@mui/material @mui/icons-material @heroicons/react/24/solid antd date-fns ramda rxjs lucide-react
  lodash-es @headlessui/react react-bootstrap lucide-react/dist/esm/lucide-react.js
  ./node_modules/@headlessui/react/dist/headlessui.esm.js`.split(/\s+/);
const libraries = process.argv.length > 2 ? process.argv.slice(2) : LIBRARIES;
const requireHere = createRequire(path.join(folder, 'package.json'));

const isModule = (library) => {
  const file = requireHere.resolve(library);
  return readFacts(fs.readFileSync(file, 'utf8'), file).format === 'module';
};
const load = (library) =>
  isModule(library) ? import(pathToFileURL(requireHere.resolve(library))) : requireHere(library);

/** Each name is asked for alone, before the barrel has loaded. Names that would load the barrel wait until the end. */
function checkInJest(library, names) {
  const [source, report] = [JSON.stringify(library), path.join(folder, 'report.json')];
  fs.writeFileSync(
    path.join(folder, 'exports.test.js'),
    `const readers = {${names.map((name) => `${JSON.stringify(name)}: () => require(${source})[${JSON.stringify(name)}]`).join(',\n')}};
    test('identity', () => {
      const isLoaded = () => require.resolve(${source}) in require.cache;
      const kept = new Set();
      let values;
      for (let isComplete = false; !isComplete; ) {
        jest.resetModules();
        values = new Map();
        isComplete = Object.keys(readers).every((name) => {
          if (!kept.has(name)) values.set(name, readers[name]());
          return !isLoaded() || !kept.add(name) || kept.size > 60;
        });
        if (kept.size > 60) values.clear();
      }
      const barrel = require(${source}.trim());
      const wrong = [...values].filter(([name, value]) => !Object.is(value, barrel[name])).map(([name]) => name);
      require('fs').writeFileSync(${JSON.stringify(report)}, JSON.stringify({ rewritten: values.size, wrong }));
    }, 600000);`,
  );
  const config = {
    transform: {
      '\\.js$': [entry('transformer'), { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] }],
    },
    transformIgnorePatterns: isModule(library)
      ? ['/node_modules/(?!(lodash-es|lucide-react|@headlessui)/)']
      : undefined,
  };
  const args = [requireHere.resolve('jest/bin/jest'), '--runInBand', '--config', JSON.stringify(config)];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(fs.readFileSync(report, 'utf8'));
}

async function checkInNode(library, names, barrel) {
  const isNative = isModule(library);
  const plugins = [require('..'), ...(isNative ? [] : [require('@babel/plugin-transform-modules-commonjs')])];
  const compile = (name, i) => {
    const input = `export { ${JSON.stringify(name)} as value } from ${JSON.stringify(library)};`;
    const filename = path.join(folder, `probe${i}.${isNative ? 'mjs' : 'js'}`);
    return { name, code: babel.transformSync(input, { filename, root: folder, babelrc: false, plugins }).code };
  };
  const rewritten = names.map(compile).filter(({ code }) => !code.includes(JSON.stringify(library)));
  const wrong = [];
  const file = path.join(folder, 'probe.mjs');
  for (const { name, code } of rewritten) {
    let result = {};
    if (isNative) {
      fs.writeFileSync(file, code);
      result = await import(`${pathToFileURL(file)}?${encodeURIComponent(library + name)}`);
    } else new Function('exports', 'require', code)(result, requireHere);
    if (!Object.is(result.value, barrel[name])) wrong.push(name);
  }
  return { rewritten: rewritten.length, wrong };
}

async function main() {
  console.log(`${''.padEnd(58)}exports   rewritten in Jest   in Node   wrong`);
  for (const library of libraries) {
    const barrel = await load(library);
    const names = Object.keys(barrel).filter((name) => name !== '__esModule');
    const [inJest, inNode] = [checkInJest(library, names), await checkInNode(library, names, barrel)];
    const wrong = [...inJest.wrong, ...inNode.wrong];
    const cells = [
      String(names.length).padStart(7),
      String(inJest.rewritten).padStart(20),
      String(inNode.rewritten).padStart(10),
    ];
    console.log(
      `${library.padEnd(58)}${cells.join('')}${String(wrong.length).padStart(8)} ${wrong.slice(0, 5).join(' ')}`,
    );
    if (wrong.length > 0) process.exitCode = 1;
  }
}

main();
