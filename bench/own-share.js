// How much of a CPU profile is this package's own work. A share within one run moves far less than a ratio of two runs.
const fs = require('node:fs');
const path = require('node:path');

const OURS = path.join(__dirname, '..', 'dist') + path.sep;
const JESTS = /node_modules[\\/](@jest[\\/]|jest-|babel-jest|ts-jest)/;

/**
 * A sample belongs to the nearest frame that is ours or Jest's, so a parser or a resolver counts for whoever called it.
 * Idle time is left out. Garbage collection has no caller, so the share is too low by our part of it.
 */
function ownShare(file) {
  const { nodes, samples, timeDeltas } = JSON.parse(fs.readFileSync(file, 'utf8'));
  const byId = new Map(nodes.map((node) => [node.id, node]));
  // A node comes before its children.
  for (const node of nodes) {
    const { url } = node.callFrame;
    // V8's compiler works for Jest, also when we call it in Jest's place.
    if (url === 'node:vm') node.ourFile = undefined;
    else if (url.includes(OURS)) node.ourFile = url.slice(url.indexOf(OURS) + OURS.length);
    else if (JESTS.test(url)) node.ourFile = undefined;
    for (const child of node.children ?? []) byId.get(child).ourFile = node.ourFile;
  }

  const times = new Map();
  let total = 0;
  samples.forEach((id, i) => {
    const { callFrame, ourFile } = byId.get(id);
    if (callFrame.functionName !== '(idle)') total += timeDeltas[i];
    if (ourFile) times.set(ourFile, (times.get(ourFile) ?? 0) + timeDeltas[i]);
  });
  const byFile = [...times].map(([name, time]) => [name, (100 * time) / total]).sort((a, b) => b[1] - a[1]);
  return { share: byFile.reduce((sum, [, share]) => sum + share, 0), byFile };
}

module.exports = { ownShare };
