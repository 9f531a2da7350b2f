// Babel, after two steps that make a file's output depend on other files. `Level.Low` is inlined, as tsc inlines a
// `const enum`, and `SETTING` comes from tsconfig.json.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { transformSync } = require('@babel/core');

const plugins = [require('babel-plugin-jest-hoist'), require('@babel/plugin-transform-modules-commonjs')];
const compiled = new Map();

function inline(text, { config }) {
  const numberIn = (name) => /\d+/.exec(fs.readFileSync(path.join(config.rootDir, name), 'utf8'))[0];
  return text
    .replace(/^import \{ Level \}.*$/m, '')
    .replace('Level.Low', () => numberIn('lib/level.js'))
    .replace('SETTING', () => numberIn('tsconfig.json'));
}

module.exports = {
  getCacheKey: (text, file, options) => createHash('sha1').update(inline(text, options)).digest('hex'),
  process(text, file, options) {
    const source = inline(text, options);
    if (!compiled.has(source))
      compiled.set(source, transformSync(source, { plugins, configFile: false, babelrc: false }).code);
    return { code: compiled.get(source) };
  },
};
