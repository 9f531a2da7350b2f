// Builds the app's iOS release bundle three ways, each in a new process with empty caches, and prints a table.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { install } = require('../../test/hosts/install');
const { appFiles } = require('./app');

const PACKAGE = path.join(__dirname, '..', '..');
const HOSTS = path.join(PACKAGE, 'test', 'hosts');
const MODULES = path.join(HOSTS, 'node_modules');

const VARIANTS = [
  { name: 'plain', isDirect: false, isWrapped: false },
  { name: 'barrel-boost', isDirect: false, isWrapped: true },
  { name: 'direct imports', isDirect: true, isWrapped: false },
];

function metroConfig(isWrapped) {
  const wrapper = `require(${JSON.stringify(path.join(PACKAGE, 'dist', 'entries', 'metro.js'))}).withBarrelBoost`;
  return `
    const { getDefaultConfig, mergeConfig } = require('@react-native/metro-config');
    const config = mergeConfig(getDefaultConfig(__dirname), {
      watchFolders: [${JSON.stringify(MODULES)}],
      maxWorkers: ${os.availableParallelism()},
      resolver: { useWatchman: false },
    });
    module.exports = ${isWrapped ? `${wrapper}(config)` : 'config'};`;
}

function measure({ name, isDirect, isWrapped }) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-metro-')));
  const root = path.join(folder, 'app');
  try {
    for (const [file, text] of Object.entries({ ...appFiles(isDirect), 'metro.config.js': metroConfig(isWrapped) })) {
      fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
      fs.writeFileSync(path.join(root, file), text);
    }
    fs.symlinkSync(MODULES, path.join(root, 'node_modules'), 'junction');
    // Metro keeps its caches in the temporary folder.
    const caches = { TMPDIR: folder, TEMP: folder, BARREL_BOOST_CACHE: path.join(folder, 'facts') };
    const args = [path.join(HOSTS, 'support', 'metro-driver.js'), 'build', JSON.stringify([{ minify: true }])];
    const env = { ...process.env, ...caches, METRO_HOME: HOSTS };
    const build = () => {
      const start = performance.now();
      const output = execFileSync(process.execPath, args, { cwd: root, env, maxBuffer: 1 << 28 });
      return { ...JSON.parse(output)[0], seconds: (performance.now() - start) / 1000 };
    };
    const [{ code, seconds }, warm] = [build(), build()];
    const modules = code.match(/^__d\(/gm).length;
    return { name, modules, bytes: Buffer.byteLength(code), cold: seconds, warm: warm.seconds };
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

install(HOSTS);
const versions = ['metro', 'react-native', 'react-native-paper', 'date-fns', 'lodash-es'].map(
  (name) => `${name} ${JSON.parse(fs.readFileSync(path.join(MODULES, name, 'package.json'))).version}`,
);
console.log(`${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}`);
console.log(`${versions.join(', ')}\n`);
console.log('| Build | Modules | Bundle bytes | Cold build | Warm build |\n| --- | ---: | ---: | ---: | ---: |');
const [, ours, direct] = VARIANTS.map((variant) => {
  const row = measure(variant);
  const counts = [row.modules, row.bytes].map((count) => count.toLocaleString('en-US'));
  console.log(`| ${[row.name, ...counts, `${row.cold.toFixed(1)} s`, `${row.warm.toFixed(1)} s`].join(' | ')} |`);
  return row;
});
const gap = (key) => `${((ours[key] / direct[key] - 1) * 100).toFixed(2)}%`;
console.log(`\nbarrel-boost against direct imports: modules ${gap('modules')}, bytes ${gap('bytes')}`);
