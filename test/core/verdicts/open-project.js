const path = require('node:path');

const DIST = path.join(__dirname, '..', '..', '..', 'dist');

/** The graph of the files below `settings.root`, as Node resolves them. */
function openProject(settings, dist = DIST) {
  const { Workspace } = require(path.join(dist, 'core/workspace'));
  const { NodeResolver, NODES } = require(path.join(dist, 'core/resolve/node'));
  const rules = { root: settings.root, environments: NODES, toCommonJs: !!settings.compilation.toCommonJs };
  return new Workspace(settings, (files, tsconfigs) => new NodeResolver(files, rules, tsconfigs)).project;
}

module.exports = { openProject };
