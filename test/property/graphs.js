// Random module graphs, as the files of a project. Each graph's `main.js` exports what it saw.
const fc = require('fast-check');

const pick = fc.nat(1000);
const chance = (percent) => fc.nat(99).map((n) => n < percent);

const use = fc.record({
  from: pick,
  name: pick,
  isThroughBarrel: chance(75),
  style: fc.constantFrom('named', 'named', 'named', 'named', 'member', 'member', 'whole', 'bare', 'unused'),
  isRead: chance(35),
});
const leaf = fc.record({
  uses: fc.array(use, { maxLength: 3 }),
  hasEffect: chance(30),
  hasDefault: chance(30),
  sharesName: chance(8),
});
const barrel = fc.record({
  lines: fc.array(
    fc.record({
      from: pick,
      name: pick,
      style: fc.constantFrom('star', 'star', 'star', 'star', 'named', 'renamed', 'imported', 'namespace', 'bare'),
    }),
    { minLength: 1, maxLength: 6 },
  ),
  hasEffect: chance(5),
  hasLocal: chance(10),
});
const mock = fc.record({
  target: pick,
  kind: fc.constantFrom('factory', 'factory', 'automock', 'actual'),
  /** How many of main's imports come before it. */
  after: fc.constantFrom(0, 0, 0, 1, 2),
});

/** `allowsCycles` off makes each leaf import only earlier leaves, or barrels of them. */
const graphs = fc.record({
  leaves: fc.array(leaf, { minLength: 2, maxLength: 6 }),
  barrels: fc.array(barrel, { minLength: 1, maxLength: 3 }),
  main: fc.array(use, { minLength: 1, maxLength: 3 }),
  mocks: fc.oneof(fc.constant([]), fc.array(mock, { maxLength: 2 })),
  /** What a test does between loading `main.js` and reading what has waited. */
  changes: fc.array(fc.record({ kind: fc.constantFrom('timers', 'spy', 'env', 'reset', 'mock'), target: pick }), {
    maxLength: 3,
  }),
  /** `main.js` reads its imports only after those changes. */
  readsLate: chance(50),
  allowsCycles: chance(60),
  isLoose: chance(20),
});

/** As applications have them: cycles through the barrels, few reads while loading, and most modules provably pure. */
const cyclicGraphs = graphs.map((graph) => ({
  ...graph,
  allowsCycles: true,
  leaves: graph.leaves.map((spec) => ({
    ...spec,
    isPure: !spec.hasEffect,
    uses: spec.uses.map((one) => ({ ...one, style: 'named', isRead: one.isRead && one.name % 3 === 0 })),
  })),
}));

/**
 * As tests have them: a module behind the barrel is mocked before any import. `graphs` seldom puts a mock where
 * skipping could miss it: on an inner barrel, or on a module with a side effect.
 */
const mockedGraphs = fc
  .tuple(graphs, fc.array(mock, { minLength: 2, maxLength: 3 }), barrel, barrel)
  .map(([graph, mocks, ...more]) => ({
    ...graph,
    allowsCycles: false,
    barrels: [...graph.barrels, ...more],
    main: graph.main.map((one) => ({ ...one, style: 'named', isThroughBarrel: true })),
    mocks: mocks.map((one) => ({ ...one, after: 0 })),
  }));

const at = (list, n) => list[n % list.length];

/** The modules of a graph, each with the names that it surely exports and the leaves behind it. */
function layOut({ leaves, barrels, allowsCycles }) {
  const modules = leaves.map((spec, i) => ({
    id: `m${i}`,
    spec,
    last: i,
    names: [`v${i}`, ...(spec.hasDefault ? ['default'] : []), ...(spec.sharesName ? ['shared'] : [])],
  }));
  barrels.forEach((spec, i) => {
    const module = { id: `b${i}`, spec, isBarrel: true, names: [], last: 0, lines: [] };
    const own = new Set();
    spec.lines.forEach(({ from, name, style }, line) => {
      const target = at(modules, from);
      // Now and then, a star that leads back to a later barrel.
      if (allowsCycles && style === 'star' && from % 17 === 0) {
        return module.lines.push(`export * from './b${name % barrels.length}.js';`);
      }
      const taken = at(target.names, name);
      const source = `'./${target.id}.js'`;
      const as = style === 'named' ? taken : `r${i}_${line}`;
      module.last = Math.max(module.last, target.last);
      if (style === 'star') {
        module.names.push(...target.names.filter((one) => one !== 'default'));
        return module.lines.push(`export * from ${source};`);
      }
      if (style === 'bare' || taken === undefined || own.has(as)) return module.lines.push(`import ${source};`);
      own.add(as);
      module.names.push(as);
      if (style === 'namespace') return module.lines.push(`export * as ${as} from ${source};`);
      if (style === 'imported')
        return module.lines.push(`import { ${taken} as ${as} } from ${source}; export { ${as} };`);
      return module.lines.push(`export { ${taken} as ${as} } from ${source};`);
    });
    if (spec.hasLocal) {
      module.lines.push(`export const l${i} = { id: 'l${i}' };`);
      module.names.push(`l${i}`);
    }
    if (spec.hasEffect) module.lines.push(`globalThis.effect('${module.id}');`);
    modules.push(module);
  });
  return modules;
}

/** The import for one use, and an expression for its value. */
function writeUse({ from, name, isThroughBarrel, style }, candidates, local) {
  const barrels = candidates.filter((module) => module.isBarrel);
  const target = at(isThroughBarrel && barrels.length > 0 ? barrels : candidates, from);
  if (!target) return { line: '' };
  const taken = at(target.names, name);
  const source = `'./${target.id}.js'`;
  if (style === 'bare' || taken === undefined) return { line: `import ${source};` };
  if (style === 'member') return { line: `import * as ${local} from ${source};`, value: `${local}.${taken}` };
  if (style === 'whole') return { line: `import * as ${local} from ${source};`, value: `${local}['${taken}'.trim()]` };
  const line = `import { ${taken} as ${local} } from ${source};`;
  return style === 'unused' ? { line } : { line, value: local };
}

function writeLeaf({ id, spec, last }, modules, allowsCycles) {
  const candidates = modules.filter((other) => (allowsCycles ? other.id !== id : other.last < last));
  const uses = spec.uses.map((one, i) => ({ ...one, ...writeUse(one, candidates, `u${i}`) }));
  const values = uses.filter(({ value }) => value);
  const reads = values.flatMap(({ isRead, value }) =>
    !isRead ? [] : spec.isPure ? value : `globalThis.read(${value})`,
  );
  const world = spec.isPure ? 'null' : `globalThis.sense('${id}')`;
  const later = values.map(({ value }) => value);
  return [
    ...uses.map(({ line }) => line),
    `export const v${last} = { id: '${id}', world: ${world}, reads: [${reads}], later: () => [${later}] };`,
    spec.hasDefault ? `export default { id: '${id} default' };` : '',
    spec.sharesName ? `export const shared = { id: '${id} shared' };` : '',
    spec.hasEffect ? `globalThis.effect('${id}');` : '',
  ].join('\n');
}

function writeMock({ target, kind }, modules) {
  const { id, names } = at(modules, target);
  const source = `'./${id}.js'`;
  const fakes = [...new Set(names)].map((name) => `${name}: { id: 'mock ${id} ${name}' }`);
  if (kind === 'automock') return `jest.doMock(${source});`;
  const body = kind === 'actual' ? [`...jest.requireActual(${source})`, ...fakes.slice(0, 1)] : fakes;
  return `jest.doMock(${source}, () => ({ __esModule: true, ${body} }));`;
}

/** With `withMocks`, each import of main is a module of its own, so that mocks can come between them. */
function toFiles(graph, withMocks) {
  const modules = layOut(graph);
  const files = {};
  for (const module of modules) {
    files[`${module.id}.js`] = module.isBarrel
      ? module.lines.join('\n')
      : writeLeaf(module, modules, graph.allowsCycles);
  }
  const uses = graph.main.map((one, i) => writeUse(one, modules, `u${i}`));
  const seeing = (some) => {
    const values = `[${some.flatMap(({ value }) => value ?? [])}]`;
    const reading = graph.readsLate
      ? `export const see = () => ${values};`
      : `const seen = ${values}; export const see = () => seen;`;
    return `${some.map(({ line }) => line).join('\n')}\n${reading}`;
  };
  if (withMocks)
    files['changes.js'] =
      `module.exports = () => { ${graph.changes.map((one) => writeChange(one, modules)).join(' ')} };`;
  if (!withMocks || graph.mocks.length === 0) return { ...files, 'main.js': seeing(uses) };

  const steps = uses.flatMap((one, i) => {
    files[`part${i}.js`] = seeing([one]);
    const mocks = graph.mocks.filter(({ after }) => after === i).map((spec) => writeMock(spec, modules));
    return [...mocks, `parts.push(require('./part${i}.js').see);`];
  });
  return {
    ...files,
    'main.js': ['const parts = [];', ...steps, 'exports.see = () => parts.flatMap((see) => see());'].join('\n'),
  };
}

function writeChange({ kind, target }, modules) {
  if (kind === 'mock') return writeMock({ target, kind: 'factory' }, modules);
  return {
    timers: 'jest.useFakeTimers();',
    spy: "jest.spyOn(globalThis.tools, 'name').mockReturnValue('spy');",
    env: "process.env.GRAPH = 'changed';",
    reset: 'jest.resetModules();',
  }[kind];
}

module.exports = { cyclicGraphs, graphs, mockedGraphs, toFiles };
