const { entry, expectSuccess } = require('./project');

/** A program that prints what the plugin makes of its argument, and then how many paths it asked the disk about. */
const COMPILE = `
  const fs = require('fs');
  const babel = require(${JSON.stringify(require.resolve('@babel/core'))});
  let visits = 0;
  for (const name of ['lstatSync', 'statSync', 'readFileSync']) {
    const original = fs[name];
    fs[name] = (file, ...rest) => ((visits += /node_modules.kit./.test(file)), original(file, ...rest));
  }
  const plugin = require(${JSON.stringify(entry('plugin'))});
  console.log(babel.transformSync(process.argv[2], { filename: 'main.js', plugins: [plugin] }).code);
  console.error(visits);`;

/** Compiles `code` in a process of its own, with 512 MB. */
async function compileApart(project, code, env) {
  const result = await project
    .write({ '../compile.js': COMPILE })
    .node(['--max-old-space-size=512', '../compile.js', code], { env });
  expectSuccess(result);
  return { code: result.stdout.trim(), visits: Number(result.stderr) };
}

module.exports = { COMPILE, compileApart };
