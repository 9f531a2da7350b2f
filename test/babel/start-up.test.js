const { execFileSync } = require('node:child_process');
const path = require('node:path');

const ROOT = path.join(__dirname, '..', '..');
const DIST = path.join(ROOT, 'dist');

/** Our files that a new process has loaded after it has compiled one file as babel-jest does. */
function loadedByBabelJest() {
  const script = `
    const plugin = require(${JSON.stringify(path.join(DIST, 'entries', 'plugin.js'))});
    JSON.stringify(plugin);
    const { code } = require('@babel/core').transformSync("import { a } from './lib';", {
      filename: 'app.js',
      configFile: false,
      caller: { name: 'babel-jest' },
      plugins: [plugin, '@babel/plugin-transform-modules-commonjs'],
    });
    console.log(JSON.stringify({ code, files: Object.keys(require.cache) }));`;
  const { code, files } = JSON.parse(execFileSync(process.execPath, ['-e', script], { cwd: ROOT, encoding: 'utf8' }));
  const ours = files.filter((file) => file.startsWith(DIST + path.sep));
  return { code, ours: ours.map((file) => path.relative(DIST, file).replaceAll(path.sep, '/')) };
}

test('under babel-jest, where it only leaves a marker, the plugin loads nothing that reads or rewrites a file', () => {
  const { code, ours } = loadedByBabelJest();
  expect(code).toContain('barrel-boost/options:');
  expect(ours.filter((file) => file.startsWith('babel/')).sort()).toEqual(['babel/compilation.js', 'babel/plugin.js']);
  expect(ours.filter((file) => /^(core\/(facts|graph|resolve)|metro|vite|cli|selection)\//.test(file))).toEqual([]);
  expect(ours.length).toBeLessThanOrEqual(35);
});
