// A copy of the build in which one function is replaced. A property test runs it to show that it would notice.
const fs = require('node:fs');
const path = require('node:path');
const { PACKAGE, Project } = require('./project');

/**
 * Returns the folder of the copy. `name` is an export of `file`, or a method such as `Cycles.prototype.isRigid`.
 * `replace` is given the function and returns its stand-in. It is copied as text, so it can use no variable of the test's.
 */
function brokenBuild(file, name, replace) {
  const original = name.split('.').reduce((holder, key) => holder?.[key], require(path.join(PACKAGE, 'dist', file)));
  if (typeof original !== 'function') throw new Error(`dist/${file} has no function ${name} to replace.`);
  const copy = new Project({ node_modules: { link: path.join(PACKAGE, 'node_modules') } });
  fs.cpSync(path.join(PACKAGE, 'dist'), copy.path('dist'), { recursive: true });
  fs.appendFileSync(copy.path(`dist/${file}`), `\nexports.${name} = (${replace})(exports.${name});\n`);
  return copy.path('dist');
}

module.exports = { brokenBuild };
