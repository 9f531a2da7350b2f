// Reads the `exports` and `imports` fields of a package.json, without a look at the disk: the files may not be built yet.
import { addTo, remember } from './remember';

/** `"exports": "./index.js"` and `"exports": { "import": … }` both stand for the key `.`. */
function entriesOf(field: unknown): Record<string, unknown> {
  if (field && typeof field === 'object') {
    for (const key in field) return /^[.#]/.test(key) ? (field as Record<string, unknown>) : { '.': field };
  }
  return { '.': field };
}

/** What stands for the star of `pattern` in `text`, or undefined where the two do not match. */
function starIn(text: string, pattern: string): string | undefined {
  const [prefix = '', suffix] = pattern.split('*');
  if (suffix === undefined || text.length < pattern.length) return undefined;
  return text.startsWith(prefix) && text.endsWith(suffix)
    ? text.slice(prefix.length, text.length - suffix.length)
    : undefined;
}

/** The entry for a key such as `./button`. As in Node, the pattern with the longest start wins. */
function entryFor(field: unknown, key: string): { value: unknown; star?: string } | undefined {
  const entries = entriesOf(field);
  if (Object.hasOwn(entries, key)) return { value: entries[key] };
  const [pattern] = Object.keys(entries)
    .filter((other) => starIn(key, other) !== undefined)
    .sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length);
  return pattern === undefined ? undefined : { value: entries[pattern], star: starIn(key, pattern) };
}

/** What a key leads to under some conditions, or undefined where the field does not offer it then. */
export function targetOf(field: unknown, key: string, conditions: string[]): string | undefined {
  const choose = (value: unknown): string | null | undefined => {
    if (typeof value === 'string' || value === null) return value;
    for (const [condition, inner] of typeof value === 'object' ? Object.entries(value) : []) {
      const isMet = Array.isArray(value) || condition === 'default' || conditions.includes(condition);
      const chosen = isMet ? choose(inner) : undefined;
      if (chosen !== undefined) return chosen;
    }
    return undefined;
  };
  const { value, star = '' } = entryFor(field, key) ?? {};
  return choose(value)?.replaceAll('*', () => star);
}

/**
 * For each branch of a key's entry, the conditions that lead to it. The branches for type checkers are left out.
 *
 *     { "browser": { "import": a, "require": b }, "default": c }   →   [browser, import], [browser, require], []
 */
export function branchesOf(field: unknown, key: string): string[][] {
  const below = (value: unknown): string[][] => {
    if (!value || typeof value !== 'object') return [[]];
    return Object.entries(value).flatMap(([condition, inner]) => {
      if (condition.startsWith('types')) return [];
      const own = Array.isArray(value) || condition === 'default' ? [] : [condition];
      return below(inner).map((conditions) => [...own, ...conditions]);
    });
  };
  return below(entryFor(field, key)?.value);
}

/** A field turned round: from each target to its keys, and apart from those, the targets that are patterns. */
interface Keys {
  byTarget: Map<string, string[]>;
  patterns: [target: string, key: string][];
}

/** A package of icons has a key for each of thousands of files. */
const knownKeys = new WeakMap<object, Keys>();

/** The keys of an `exports` field that, under some condition, lead to a file such as `./dist/button.js`. */
export function keysLeadingTo(field: unknown, file: string): string[] {
  const entries = entriesOf(field);
  const { byTarget, patterns } = remember(knownKeys, entries, () => {
    const keys: Keys = { byTarget: new Map(), patterns: [] };
    for (const [key, value] of Object.entries(entries)) {
      for (const target of targetsIn(value)) {
        if (target.includes('*')) keys.patterns.push([target, key]);
        else addTo(keys.byTarget, target, key);
      }
    }
    return keys;
  });
  const byPattern = patterns.flatMap(([target, key]) => {
    const star = starIn(file, target);
    return star === undefined ? [] : key.replace('*', () => star);
  });
  return [...(byTarget.get(file) ?? []), ...byPattern];
}

/** Each path in a field, under whichever keys and conditions. */
export function targetsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return value && typeof value === 'object' ? Object.values(value).flatMap(targetsIn) : [];
}
