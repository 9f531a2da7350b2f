const fs = require('node:fs');
const path = require('node:path');
const { findStrongComponents } = require('../dist/graph/strong-components');
const { FOLDERS, babels, ours, parseFolder } = require('./support/bindings');

test.each(FOLDERS)('our walk binds each name in %s as @babel/traverse does', (folder) => {
  let compared = 0;
  const differences = parseFolder(folder).flatMap(({ name, tree }) => {
    const references = ours(tree);
    return [...babels(tree)].flatMap(([node, binding]) => {
      compared++;
      const id = references.bindingOf(node)?.id;
      // A `var` may be declared twice, and either declaration will do.
      const isSame =
        id === binding?.identifier ||
        binding?.constantViolations.some((other) => other.node.start <= id?.start && id.end <= other.node.end);
      return isSame ? [] : `${name}:${node.loc.start.line}: ${node.name}`;
    });
  });
  expect(differences).toEqual([]);
  expect(compared).toBeGreaterThan(1000);
});

test('no files of the package load each other in a circle', () => {
  const dist = path.join(__dirname, '..', 'dist');
  const requiredBy = (file) =>
    [...fs.readFileSync(file, 'utf8').matchAll(/require\(["'](\.[^"']*)["']\)/g)]
      .map(([, request]) => path.resolve(path.dirname(file), `${request}.js`))
      .filter((other) => fs.existsSync(other));
  const finished = new Set();
  const circles = [];
  for (const name of fs.readdirSync(dist, { recursive: true }).filter((one) => one.endsWith('.js'))) {
    if (finished.has(path.join(dist, name))) continue;
    findStrongComponents(
      path.join(dist, name),
      (file) => requiredBy(file).filter((other) => !finished.has(other)),
      (members) => (members.forEach((member) => finished.add(member)), members.length > 1 && circles.push(members)),
    );
  }
  expect(circles).toEqual([]);
  expect(finished.size).toBeGreaterThan(100);
});
