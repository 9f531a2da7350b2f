// A project whose files are a map in memory, for tests of the graph and the planner alone.
const path = require('node:path');
const { readOutline } = require('../../dist/core/facts/read');
const { readTextFacts } = require('../../dist/core/facts/read-file');
const { emptyFacts } = require('../../dist/core/facts/facts');
const { isCode } = require('../../dist/core/files/paths');
const { moduleAt } = require('../../dist/core/graph/module');
const { Project } = require('../../dist/core/graph/project');
const { Planner } = require('../../dist/core/plan/planner');

const ROOT = path.resolve('/project');

/** `texts` goes from each path below the root to its text. */
function memoryProject(texts, settings = {}) {
  const contents = new Map(Object.entries(texts).map(([name, text]) => [path.join(ROOT, name), text]));
  const files = {
    isFile: (file) => contents.has(file),
    realPath: (file) => file,
    entry: (file) => ({ size: contents.get(file)?.length ?? 0, stamp: '' }),
    json: (file) => (contents.has(file) ? JSON.parse(contents.get(file)) : undefined),
  };
  const factsOf = (file) => (isCode(file) ? readTextFacts(contents.get(file), file) : emptyFacts('opaque'));
  const store = {
    get: factsOf,
    getChecked: factsOf,
    outline: (file) => readOutline(contents.get(file), file),
    search: (file, name, snapshot, read) => read(contents.get(file)),
  };
  const resolve = (request, importer) => {
    const stem = request.startsWith('.')
      ? path.join(path.dirname(importer), request)
      : path.join(ROOT, 'node_modules', request);
    const found = [stem, `${stem}.js`, `${stem}.ts`, path.join(stem, 'index.js')].find(files.isFile);
    return found ? { kind: 'file', path: found } : { kind: 'missing' };
  };
  const all = {
    root: ROOT,
    cacheDirectory: ROOT,
    policy: 'bundler',
    choices: {},
    compilation: { toCommonJs: true },
    ...settings,
  };
  const project = new Project(all, files, store, { id: '', resolve });
  const planner = new Planner(project);
  return {
    module: (name) => moduleAt(project, path.join(ROOT, name)),
    /** The plan for `import { …names } from source` in main.js. */
    plan: (source, names, more) => planner.plan(path.join(ROOT, 'main.js'), { source, form: 'import', names, ...more }),
  };
}

/** A module's or a file's path from the root. */
const nameOf = (module) => path.relative(ROOT, module.path ?? module).replaceAll(path.sep, '/');

module.exports = { memoryProject, nameOf };
