// Our walk and @babel/traverse, each asked which declaration every use of a name refers to.
const fs = require('node:fs');
const path = require('node:path');
const traverse = require('@babel/traverse').default;
const { parseSource } = require('../../dist/core/facts/parse');
const { References } = require('../../dist/core/facts/references');

const ROOT = path.join(__dirname, '..', '..');

/** Hand-written CommonJS, compiled CommonJS, ES modules and TypeScript. */
const FOLDERS = [
  'node_modules/eslint/lib',
  'node_modules/@babel/traverse/lib',
  'node_modules/diff/libesm',
  'node_modules/publint/src',
  'src',
];

function parseFolder(folder) {
  const names = fs
    .readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((name) => /(?<!\.d)\.[jt]s$/.test(name));
  return names.map((name) => ({
    name,
    tree: parseSource(fs.readFileSync(path.join(ROOT, folder, name), 'utf8'), name),
  }));
}

const ours = (tree) => new References(tree.program);

/** From each identifier that is read as a value to Babel's binding for it, or to undefined for a global. */
function babels(tree) {
  const bindings = new Map();
  traverse(tree, {
    TSType: (type) => type.skip(),
    'TSTypeAliasDeclaration|TSInterfaceDeclaration|TSExpressionWithTypeArguments|TSDeclareFunction|TSDeclareMethod': (
      type,
    ) => type.skip(),
    ReferencedIdentifier(use) {
      const { node, parent, scope } = use;
      // Babel leaves `constructor(private a)` and types to its TypeScript plugin, and takes labels for names.
      const hasProperty = ({ node: { params } }) =>
        params?.some(({ parameter }) => (parameter?.left ?? parameter)?.name === node.name);
      const isType =
        /^TS(NamedTupleMember|ModuleDeclaration|IndexSignature)$/.test(parent.type) || parent.exportKind === 'type';
      if (!isType && !use.findParent(hasProperty)) bindings.set(node, scope.getBinding(node.name));
    },
  });
  return bindings;
}

module.exports = { FOLDERS, babels, ours, parseFolder };
