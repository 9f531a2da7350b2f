// Runs webpack in the current folder, with the cache that the first argument names: none, loader, webpack or memory.
// It writes ../out/<cache>.js. With a second argument it watches until its input ends.
const path = require('node:path');
const webpack = require('webpack');

const [cache, isWatching] = process.argv.slice(2);
const compiler = webpack({
  mode: 'development',
  devtool: false,
  entry: './index.js',
  optimization: { sideEffects: false },
  cache: cache === 'webpack' ? { type: 'filesystem', cacheDirectory: path.resolve('../webpack') } : cache === 'memory',
  output: { path: path.resolve('../out'), filename: `${cache}.js` },
  module: {
    rules: [
      {
        test: /\.js$/,
        loader: require.resolve('babel-loader'),
        options: { cacheDirectory: cache === 'loader' && path.resolve('../babel') },
      },
    ],
  },
});
if (isWatching) {
  // A build in the middle of several edits may fail.
  compiler.watch({}, () => console.log('built'));
  process.stdin.on('end', () => process.exit()).resume();
} else {
  compiler.run((error, stats) => {
    if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
    compiler.close(() => {});
  });
}
