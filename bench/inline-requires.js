// A Babel plugin that runs Metro's inline requires once imports have become `require` calls, as Metro does.
module.exports = (babel, { from }) => ({
  post({ path }) {
    const { visitor } = require(from).inlineRequiresPlugin(babel);
    path.scope.crawl();
    visitor.Program.exit(path, { opts: {} });
  },
});
