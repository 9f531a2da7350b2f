const effect = (name) => `log('${name}'); export const ${name} = '${name}'; export default '${name}';`;
const pure = (name) => `export const ${name} = '${name}'; export default '${name}';`;

/** Small programs whose order of effects depends on how Metro loads modules. Each starts at its main.js. */
const WRITTEN = {
  'bare-import': {
    'main.js': "import { a } from './lib'; log('start'); log(a);",
    'lib/index.js': "import './setup'; export { a } from './a'; export { unused } from './unused';",
    'lib/setup.js': effect('setup'),
    'lib/a.js': effect('a'),
    'lib/unused.js': pure('unused'),
  },
  'named-sibling': {
    'main.js': "import { a } from './lib'; log('start'); log(a);",
    'lib/index.js': "export { b } from './b'; export { a } from './a'; export * from './unused';",
    'lib/a.js': pure('a'),
    'lib/b.js': effect('b'),
    'lib/unused.js': pure('unused'),
  },
  'stars-used-backwards': {
    'main.js': "import { a, b } from './lib'; log('start'); log(b); log(a);",
    'lib/index.js': "export * from './a'; export * from './unused'; export * from './b'; export * from './c';",
    'lib/a.js': effect('a'),
    'lib/b.js': effect('b'),
    'lib/c.js': effect('c'),
    'lib/unused.js': pure('unused'),
  },
  'default-read-late': {
    'main.js': "import { A, B } from './lib'; globalThis.late = 'set'; log([A, B]);",
    'lib/index.js': "export { default as A } from './a'; export { default as B } from './b'; export * from './unused';",
    'lib/a.js': 'export default String(globalThis.late);',
    'lib/b.js': 'module.exports = String(globalThis.late);',
    'lib/unused.js': pure('unused'),
  },
  'origin-also-imported-bare': {
    'main.js': "import { a } from './lib'; import './lib/a'; log('start'); log(a);",
    'lib/index.js': "export { a } from './a'; export * from './unused';",
    'lib/a.js': effect('a'),
    'lib/unused.js': pure('unused'),
  },
  'passed-on': {
    'main.js': "import * as all from './relay'; log('start'); log(all['a'.trim()]); log(all.space.a);",
    'relay.js': "export { a } from './lib'; export { space } from './spaces';",
    'lib/index.js': "import './setup'; export { a } from './a'; export * from './unused';",
    'spaces/index.js': "import * as space from '../lib/a'; export { space };",
    'lib/setup.js': effect('setup'),
    'lib/a.js': pure('a'),
    'lib/unused.js': pure('unused'),
  },
  'shadowed-require': {
    'main.js': "import { a } from './lib'; log('start'); ((require) => log([a, require]))('mine');",
    'lib/index.js': "import './setup'; export { a } from './a';",
    'lib/setup.js': effect('setup'),
    'lib/a.js': pure('a'),
  },
  'cycle-through-barrel': {
    'main.js': "import { Child } from './lib'; log(new Child().name);",
    'lib/index.js': "export * from './base'; export * from './child';",
    'lib/base.js': "export class Base { name = 'base'; }",
    'lib/child.js': "import { Base } from '.'; export class Child extends Base {}",
  },
};

/** A program of nested barrels in every style, the same for each seed. */
function generate(seed) {
  let state = seed * 7919 + 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const files = {};
  const leaves = [];
  const barrel = (folder, depth) => {
    const names = [];
    const lines = Array.from({ length: 2 + below(3) }, (_, i) => {
      if (depth < 2 && below(4) === 0) {
        const inner = barrel(`${folder}/f${i}`, depth + 1);
        names.push(...inner);
        if (inner.length === 0) return `import './f${i}';`;
        return below(2) ? `export * from './f${i}';` : `export { ${inner} } from './f${i}';`;
      }
      const name = `m${leaves.length}`;
      const other = below(3) === 0 && leaves[below(leaves.length + 1)];
      const up = '../'.repeat(depth + 1);
      const imports = other ? `import ${below(2) ? 'x' : `{ ${other.name} as x }`} from '${up}${other.path}';` : '';
      const body = below(3) === 0 ? effect(name) : pure(name);
      files[`${folder}/${name}.js`] = imports + body + (other ? `export const x${name} = [x];` : '');
      leaves.push({ name, path: `${folder}/${name}` });
      const style = below(7);
      if (style === 0) return `import './${name}';`;
      names.push(name);
      if (style < 3) return `export * from './${name}';`;
      return `export { ${style < 5 ? name : `default as ${name}`} } from './${name}';`;
    });
    files[`${folder}/index.js`] = lines.join('\n');
    return names;
  };
  const names = barrel('lib', 0);
  const used = [...new Set(names.slice(0, 3).map(() => names[below(names.length)]))];
  const isNamespace = below(5) === 0;
  files['main.js'] = [
    isNamespace ? "import * as lib from './lib';" : `import { ${used} } from './lib';`,
    "log('start');",
    ...used.map((name) => `log(['used', ${isNamespace ? 'lib.' : ''}${name}]);`),
  ].join('\n');
  return files;
}

/** All cases as one app, which logs each case's name before it runs it. */
function effectCases(generated) {
  const random = Array.from({ length: generated }, (_, seed) => [`generated-${seed}`, generate(seed)]);
  const cases = [...Object.entries(WRITTEN), ...random];
  const files = cases.flatMap(([name, own]) => Object.entries(own).map(([file, text]) => [`${name}/${file}`, text]));
  const index = cases.map(([name]) => `log('# ${name}'); require('./${name}/main');`).join('\n');
  return { ...Object.fromEntries(files), 'index.js': index };
}

module.exports = { effectCases };
