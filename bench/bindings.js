// node bench/bindings.js: how long binding the names of real packages takes, with our walk and with @babel/traverse.
const { FOLDERS, babels, ours, parseFolder } = require('../test/support/bindings');

function time(work) {
  const start = performance.now();
  return [work(), performance.now() - start];
}

const [files, parsing] = time(() => FOLDERS.flatMap(parseFolder));
console.log(`${files.length} files, read and parsed in ${parsing.toFixed(0)} ms`);
for (const [name, bind] of Object.entries({ 'our walk': ours, '@babel/traverse': babels })) {
  console.log(`${name}: ${time(() => files.forEach(({ tree }) => bind(tree)))[1].toFixed(0)} ms`);
}
