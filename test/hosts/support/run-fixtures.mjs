// Prints, as JSON, what the plugin makes of each fixture and what is expected, both printed by the Babel in BABEL_HOME.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import plugin from '../../../dist/entries/plugin.mjs';

const fromHome = createRequire(path.join(process.env.BABEL_HOME, 'package.json'));
const babel = fromHome('@babel/core');
const FIXTURES = path.join(import.meta.dirname, '..', '..', '..', '__fixtures__');

/** The code without its layout. */
function normalize(code, filename) {
  const plugins = ['jsx', /\.tsx?$/.test(filename) ? 'typescript' : 'flow', 'decorators-legacy'];
  const plainLiterals = () => ({ visitor: { 'StringLiteral|DirectiveLiteral': ({ node }) => void delete node.extra } });
  const options = { filename, configFile: false, babelrc: false, parserOpts: { plugins }, compact: true };
  return babel.transformSync(code, { ...options, plugins: [plainLiterals] }).code.replace(/\s+/g, ' ');
}

function run(folder) {
  const find = (start) => fs.readdirSync(folder).find((name) => name.startsWith(start));
  const read = (start) => fs.readFileSync(path.join(folder, find(start)), 'utf8');
  const { presets = [], parserOpts, ...options } = find('options.json') ? JSON.parse(read('options.json')) : {};
  const filename = path.join(folder, find('code.'));
  const fromBabel = (entry) => {
    const [name, given] = [entry].flat();
    // Babel 7's default, which the fixtures were written for.
    const defaults = name.endsWith('typescript') ? { onlyRemoveTypeImports: false } : {};
    return [fromHome.resolve(name), { ...defaults, ...given }];
  };
  const { code } = babel.transformSync(read('code.'), {
    filename,
    root: folder,
    configFile: false,
    babelrc: false,
    parserOpts,
    presets: presets.map(fromBabel),
    plugins: [[plugin, options]],
  });
  return { actual: normalize(code, filename), expected: normalize(read('output.'), filename) };
}

const results = {};
for (const group of fs.readdirSync(FIXTURES)) {
  for (const name of fs.readdirSync(path.join(FIXTURES, group))) {
    try {
      results[`${group}/${name}`] = run(path.join(FIXTURES, group, name));
    } catch (error) {
      results[`${group}/${name}`] = { actual: error.stack, expected: 'no error' };
    }
  }
}
console.log(JSON.stringify({ babel: babel.version, node: process.version, results }));
