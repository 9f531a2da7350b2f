const { FOLDERS, babels, ours, parseFolder } = require('../support/bindings');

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
