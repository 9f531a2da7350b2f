const path = require('node:path');
const babel = require('@babel/core');
const plugin = require('babel-plugin-barrel-boost');

/** Compiles `code` as a file of a project, with plain Babel. */
exports.compile = (project, code, { name = 'main.js', options = {}, plugins = [], ...rest } = {}) => {
  process.env.BARREL_BOOST_CACHE = path.join(project.folder, 'facts');
  const all = [[plugin, options], ...plugins];
  return babel.transformSync(code, { filename: project.path(name), root: project.root, plugins: all, ...rest });
};

/** The paths that the output imports. */
exports.importsOf = (...args) => {
  const { ast } = exports.compile(args[0], args[1], { ...args[2], ast: true });
  return ast.program.body.flatMap((node) => node.source?.value ?? []);
};
