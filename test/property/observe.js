// Runs one graph, and describes its values, their identities and the order of its effects.

function describeValue(value, numbers) {
  if (typeof value !== 'object' || value === null) return String(value);
  if (numbers.has(value)) return `#${numbers.get(value)}`;
  numbers.set(value, numbers.size);
  const describe = (values) => Array.from(values ?? [], (item) => describeValue(item, numbers));
  if (!('id' in value))
    return {
      namespace: describe(
        Object.keys(value)
          .sort()
          .flatMap((key) => [key, value[key]]),
      ),
    };
  return { id: value.id, world: value.world, reads: describe(value.reads), later: describe(value.later?.()) };
}

module.exports = async function observe(loadMain, change = () => {}) {
  const effects = [];
  let readsTooEarly = false;
  globalThis.effect = (id) => effects.push(id);
  globalThis.read = (value) => ((readsTooEarly ||= value === undefined), value);
  globalThis.tools = { name: () => 'real' };
  let sensed = 0;
  globalThis.sense = () => (sensed++, [!!Date.clock, globalThis.tools.name(), process.env.GRAPH].join());
  try {
    const { see } = await loadMain();
    change();
    const seen = see();
    const numbers = new Map();
    const values = seen.map((value) => describeValue(value, numbers));
    // A name that a cycle has left undefined for good is as broken as one that is read too early.
    return {
      values,
      effects,
      loaded: sensed,
      isBroken: readsTooEarly || JSON.stringify(values).includes('"undefined"'),
    };
  } catch (error) {
    return { error: error.message, isBroken: true };
  }
};
