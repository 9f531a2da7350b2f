const { transformSync } = require('../compilers/node_modules/esbuild');

exports.process = (text, sourcefile) => transformSync(text, { format: 'cjs', loader: 'tsx', sourcefile });
