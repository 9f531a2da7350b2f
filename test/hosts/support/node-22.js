const path = require('node:path');

/** Where the hosts that need Node 22 are installed, and that Node. */
const HOME = path.join(__dirname, '..', 'node-22');
const NODE = path.join(HOME, 'node_modules', 'node', 'bin', process.platform === 'win32' ? 'node.exe' : 'node');

module.exports = { HOME, NODE };
