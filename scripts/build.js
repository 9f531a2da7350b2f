// Compiles src into dist, unless dist is of these sources already. It checks no types: `npm run check:types` does.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const manifest = require('../package.json');

const root = path.join(__dirname, '..');
const dist = path.join(root, 'dist');
const receipt = path.join(dist, 'build.json');

const filesIn = (folder, pattern) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => path.join(folder, name));

function hashOf(files) {
  const hash = createHash('sha1');
  for (const file of files)
    hash.update(path.relative(root, file).replaceAll(path.sep, '/')).update(fs.readFileSync(file));
  return hash.digest('hex').slice(0, 8);
}

/** The source of each declaration file that `exports` names: `./dist/entries/jest.d.ts` is of src/entries/jest.ts. */
const publicSources = () =>
  [...JSON.stringify(manifest.exports).matchAll(/\.\/dist\/([\w/-]+)\.d(\.m?ts)/g)].map(([, stem, ending]) =>
    path.join(root, 'src', stem + ending),
  );

/** Writes the declarations of the public entries, and of the few files that those import. Returns TypeScript's errors. */
function emitDeclarations(ts, program) {
  const sources = new Set(publicSources());
  const errors = [];
  for (const source of sources) {
    const write = (file, text) => {
      ts.sys.writeFile(file, text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith('.')) sources.add(path.join(source, '..', `${fileName.replace(/\.js$/, '')}.ts`));
      }
    };
    errors.push(...program.emit(program.getSourceFile(source), write, undefined, true).diagnostics);
  }
  return errors;
}

function compile() {
  const ts = require('typescript');
  const { config } = ts.readConfigFile(path.join(root, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const code = ts.createProgram(fileNames, { ...options, noCheck: true, declaration: false });
  const types = ts.createProgram(fileNames, { ...options, noCheck: true }, undefined, code);
  const errors = [...code.getSyntacticDiagnostics(), ...code.emit().diagnostics, ...emitDeclarations(ts, types)];
  const host = { getCanonicalFileName: (name) => name, getCurrentDirectory: () => root, getNewLine: () => '\n' };
  process.stderr.write(ts.formatDiagnostics(errors, host));
  return errors.length === 0;
}

const settings = [__filename, path.join(root, 'tsconfig.json'), path.join(root, 'package.json')];
const sources = hashOf([...filesIn(path.join(root, 'src'), /\.m?ts$/), ...settings]);

if (!fs.existsSync(receipt) || require(receipt).sources !== sources) {
  fs.rmSync(dist, { recursive: true, force: true });
  if (!compile()) process.exit(1);
  // The id keys every cache.
  const id = `${manifest.version}-${hashOf(filesIn(dist, /\.js$/))}`;
  fs.writeFileSync(receipt, `${JSON.stringify({ id, sources })}\n`);
}
