import { remember } from '../files/remember';
import { accessTo, emptyFacts, type Facts, type Request } from './facts';

/**
 * Reads the two kinds of file that are nothing but re-exports in one fixed form: lists of `export … from`, and Babel's
 * CommonJS for named ones. They can hold ten thousand names, and parsing them takes twenty times as long. The facts
 * are those that the parser would give. Anything else in the file makes this return undefined.
 */
export function readRegularBarrel(text: string): Facts | undefined {
  // A file that may have a `no-boost` directive is left to the parser, which reads comments.
  return /-boost/i.test(text) ? undefined : (readModule(text) ?? readBabelOutput(text));
}

const NAME = '[A-Za-z_$][\\w$]*';
const PATH = `("[^"\\\\\\n]*"|'[^'\\\\\\n]*')`;
/** A pattern that matches only where the last one ended. A space in it stands for any white space, or none. */
const statement = (pattern: string): RegExp => new RegExp(pattern.replaceAll(' ', '\\s*'), 'y');

const GAP = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)?/y;
const END = /$/y;
const REEXPORT = statement(`export (?:\\*|\\{([\\w$\\s,]+)\\}) from ${PATH}(?:[^\\S\\n]*;|(?=\\r?\\n|$))`);
const SPECIFIER = new RegExp(`^\\s*(${NAME})(?:\\s+as\\s+(${NAME}))?\\s*$`);
const DIRECTIVE = statement('"use\\x20(strict|client)";');
const HELPER = statement(`var\\s+_interopRequireDefault = require\\(${PATH}\\);`);
const FLAG = statement('Object\\.defineProperty\\(exports, "__esModule", \\{ value: true \\}\\);');
const GETTER = statement(
  `Object\\.defineProperty\\(exports, "(${NAME})", \\{ enumerable: true, get: function \\(\\) \\{ return\\x20(${NAME})\\.default; \\} \\}\\);`,
);
const VARIABLE = statement(`var\\s+(${NAME}) = _interopRequireDefault\\(require\\(${PATH}\\)\\);`);

/** Takes the next match of a pattern, past white space and comments. */
function scan(text: string): (pattern: RegExp) => RegExpExecArray | null {
  let position = 0;
  const match = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const found = pattern.exec(text);
    if (found) position = pattern.lastIndex;
    return found;
  };
  return (pattern) => {
    while (match(GAP)?.[0]);
    return match(pattern);
  };
}

const unquote = (literal = ''): string => literal.slice(1, -1);

function readModule(text: string): Facts | undefined {
  const take = scan(text);
  const facts = emptyFacts('module');
  /** From a source to its request's index, and the names used: undefined once it is used whole. */
  const sources = new Map<string, { from: number; names?: Set<string> }>();
  for (let match = take(REEXPORT); match; match = take(REEXPORT)) {
    const source = unquote(match[2]);
    const known = remember(sources, source, () => ({ from: sources.size, names: new Set<string>() }));
    if (match[1] === undefined) {
      known.names = undefined;
      facts.stars.push({ from: known.from });
      continue;
    }
    for (const specifier of match[1].trimEnd().replace(/,$/, '').split(',')) {
      const [, name, as = name] = SPECIFIER.exec(specifier) ?? [];
      if (name === undefined || as === undefined) return undefined;
      known.names?.add(name);
      facts.reexports.push({ as, from: known.from, access: accessTo(name) });
    }
  }
  facts.requests = [...sources].map(([source, { names }]): Request => ({ source, names: names && [...names] }));
  return sources.size > 0 && take(END) ? facts : undefined;
}

function readBabelOutput(text: string): Facts | undefined {
  const take = scan(text);
  const facts = emptyFacts('compiled');
  for (let match = take(DIRECTIVE); match; match = take(DIRECTIVE)) {
    if (match[1] === 'client') facts.boundary = 'use client';
  }
  const helper = take(HELPER);
  if (!helper || !take(FLAG)) return undefined;
  facts.requests.push({ source: unquote(helper[1]), isRequire: true, isEager: true, reads: ['*'] });

  const getters = new Map<string, string>();
  for (let match = take(GETTER); match; match = take(GETTER)) getters.set(match[1] as string, match[2] as string);
  const variables = new Map<string, number>();
  for (let match = take(VARIABLE); match; match = take(VARIABLE)) {
    variables.set(
      match[1] as string,
      facts.requests.push({ source: unquote(match[2]), names: ['default'], isRequire: true }) - 1,
    );
  }
  facts.uses = facts.requests.slice(1).map(({ source }) => [source, { names: ['default'], interop: 'default' }]);
  const used = new Set(getters.values());
  // Each variable must be exported, and no path required twice. The one request more is the helper's.
  const isOneEach =
    used.size === variables.size && new Set(facts.requests.map(({ source }) => source)).size === used.size + 1;
  if (!take(END) || !isOneEach) return undefined;
  for (const [as, variable] of getters) {
    const from = variables.get(variable);
    if (from === undefined) return undefined;
    facts.reexports.push({ as, from, access: { via: 'default' } });
  }
  return facts;
}
