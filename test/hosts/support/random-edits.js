const IMPORTERS = [0, 1, 2, 3];

/**
 * A small app and a seeded series of edits to it. Four files each import from one shared barrel and from a barrel of
 * their own. Every state builds, and its output names the file that each value came from.
 */
class RandomApp {
  constructor(seed) {
    this.state = seed * 7919 + 1;
    this.serial = 0;
    this.written = {};
    /** The files that the `sideEffects` option names. */
    this.sideEffects = [];
    this.barrels = ['shared', ...IMPORTERS.map((i) => `own${i}`)].map((folder) => ({
      folder,
      isShadowed: false,
      modules: [['a'], ['b'], []].map((names) => this.newModule(names)),
    }));
  }

  below(limit) {
    return (this.state = (this.state * 48271) % 2147483647) % limit;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  newModule(names) {
    const id = this.serial++;
    return {
      stem: `m${id}`,
      names,
      isStar: this.below(2) === 0,
      hasEffect: false,
      shadow: false,
      isFolder: id % 3 === 0,
    };
  }

  /** Makes a few edits at once. Tells whether one changed an option. */
  edit({ changesOptions }) {
    const before = String(this.sideEffects);
    for (let left = 1 + this.below(4); left > 0; left--) {
      const barrel = this.pick(this.barrels);
      const module = this.pick(barrel.modules);
      const moveNames = () => this.pick(barrel.modules).names.push(...module.names.splice(0));
      this.pick([
        moveNames,
        () => barrel.modules.push(this.newModule(module.names.splice(0))),
        () => (barrel.modules = barrel.modules.filter((other) => other !== module || other.names.length > 0)),
        () => (module.stem = `m${this.serial++}`),
        () => (module.isStar = !module.isStar),
        () => (module.hasEffect = !module.hasEffect),
        () => (module.shadow = !module.shadow),
        () => (barrel.isShadowed = !barrel.isShadowed),
        changesOptions ? () => (this.sideEffects = [`${barrel.folder}/${module.stem}{.js,/index.js}`]) : moveNames,
      ])();
    }
    return String(this.sideEffects) !== before;
  }

  /** What has changed since this was last asked, for `Project.write`. */
  changes() {
    const files = { 'index.js': IMPORTERS.map((i) => `import './use${i}';`).join('\n') };
    for (const i of IMPORTERS) {
      files[`use${i}.js`] = `import { a } from './shared'; import { b } from './own${i}'; log([a, b]);`;
    }
    for (const { folder, modules, isShadowed } of this.barrels) {
      const lines = (prefix) =>
        modules.map(({ stem, names, isStar }) =>
          isStar || names.length === 0
            ? `export * from '${prefix}${stem}';`
            : `export { ${names} } from '${prefix}${stem}';`,
        );
      files[`${folder}/index.js`] = lines('./').join('\n');
      if (isShadowed) files[`${folder}.js`] = [`import './${folder}/shadow';`, ...lines(`./${folder}/`)].join('\n');
      files[`${folder}/shadow.js`] = `log('${folder} is shadowed');`;
      for (const { stem, names, hasEffect, shadow, isFolder } of modules) {
        const write = (file, logs) => {
          const exported = names.map((name) => `export const ${name} = '${name} of ${file}';`);
          files[file] = [logs ? `log('${file}');` : '', 'export {};', ...exported].join('\n');
        };
        write(`${folder}/${stem}${isFolder ? '/index' : ''}.js`, hasEffect);
        if (isFolder && shadow) write(`${folder}/${stem}.js`, true);
      }
    }
    const removed = Object.keys(this.written).filter((file) => !(file in files));
    const edited = Object.entries(files).filter(([file, text]) => this.written[file] !== text);
    this.written = files;
    return Object.fromEntries([...edited, ...removed.map((file) => [file, null])]);
  }
}

/** FRESH_SEEDS=1,2,3 tries more. */
const SEEDS = (process.env.FRESH_SEEDS ?? '1').split(',').map(Number);

module.exports = { RandomApp, SEEDS };
