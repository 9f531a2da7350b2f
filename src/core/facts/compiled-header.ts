// A first pass over what a compiler has made of an ES module. Such code has all its `require` calls in a header, each
// with a variable of its own, so a search of the text finds what a parse would:
//
//     var _math = require("./math");
//     function total(items) { return items.reduce(_math.add); }
//
// Whatever is not in this form is left to the parser.
import { addTo } from '../files/remember';
import { helperNamed, useThrough } from './compiler-helpers';
import { emptyFacts, type Facts, type Use } from './facts';

/** One statement of the header. */
interface Required {
  source: string;
  /** The variable that holds the module. */
  variable?: string;
  /** Where the statement starts and ends. */
  span: [number, number];
  /** Undefined where the module is loaded for its effect, or goes to code that we cannot follow. */
  use?: Use;
}

const NAME = '[A-Za-z_$][\\w$]*';
const STRING = `"(?:[^"\\\\\\n]|\\\\.)*"|'(?:[^'\\\\\\n]|\\\\.)*'`;
const CALL = `require\\(("[^"\\\\\\n]*"|'[^'\\\\\\n]*')\\)`;
const STATEMENT =
  `^(?:(?:var|const|let) (${NAME}) = (?:/\\*#__PURE__\\*/ ?)?)?` +
  `(?:(${NAME}(?:\\.${NAME})?)\\(${CALL}\\)|${CALL}(?:\\.(${NAME}))?);`;
/** Enough of the language to tell that a statement is at the top level, and in no comment or string. */
const TOKENS = new RegExp(`${STATEMENT}|//.*|/\\*[^]*?\\*/|${STRING}|[{}\`/]`, 'gm');
const MENTIONS_REQUIRE = /\brequire\s*[(=]/g;
/** Test code is asked more questions. */
const MAY_BE_TEST = /\bjest\b|\b(?:test|it|describe|(?:before|after)(?:Each|All))(?<!\.\w+)(?:\.\w+)*\(/;

/** What stands before and after `lib.name` where it is assigned, and where it may only be copied to `exports`. */
const WRITE = {
  before: /(?:\+\+|--|\bdelete) ?$/,
  after: /^ ?(?:\+\+|--|(?:[-+*/%&|^?]+|<<|>>>?)?=(?![=>])|(?:of|in) )/,
};
const COPY = { before: /(?:\bexports\b.*[=:] |^(?:var|const|let) [\w$]+ = )\(*$/, after: /^\)*(?:[;,]| ?\})/ };

/**
 * The paths that compiled code requires, and its `uses`. It gives no other facts, and undefined where only the parser can
 * tell. A word such as `lib.name` in a comment or a string counts as a read, which costs a getter that nobody calls.
 */
export function readCompiledHeader(code: string): Facts | undefined {
  const header = MAY_BE_TEST.test(code) ? undefined : readHeader(code);
  if (!header || !readUses(code, header)) return undefined;
  const bySource = new Map<string, (Use | undefined)[]>();
  for (const { source, use } of header) addTo(bySource, source, use);
  const facts = emptyFacts('compiled');
  facts.requests = [...bySource.keys()].map((source) => ({ source, isRequire: true }));
  facts.uses = [...bySource].flatMap(([source, uses]) => (uses.every((use) => !!use) ? [[source, ...uses]] : []));
  return facts;
}

function readHeader(code: string): Required[] | undefined {
  const count = code.match(MENTIONS_REQUIRE)?.length ?? 0;
  const header: Required[] = [];
  let depth = 0;
  TOKENS.lastIndex = 0;
  while (header.length < count) {
    const match = TOKENS.exec(code);
    if (!match) return undefined;
    const [token, variable, helper, inHelper, alone, member] = match;
    // A template or a regular expression may hold anything.
    if (token === '`' || token === '/') return undefined;
    if (token === '{') depth++;
    if (token === '}') depth--;
    const path = inHelper ?? alone;
    if (!path) continue;
    const through = helper ? useThrough(helperNamed(...helper.split('.'))) : {};
    if (depth > 0 || !through) return undefined;
    header.push({
      source: path.slice(1, -1),
      variable: member ? undefined : variable,
      span: [match.index, match.index + token.length],
      use: variable ? { names: member ? [member] : [], ...through } : undefined,
    });
    // `const a = require('./a').a` may go on to `exports`, unless it is one of the compiler's helpers.
    if (member && !variable?.startsWith('_')) return undefined;
  }
  return header;
}

/** Adds what is read through each variable to its use. False where anything else may be done with one. */
function readUses(code: string, header: Required[]): boolean {
  const held = header.filter(({ variable }) => variable);
  const byVariable = new Map(held.map((required) => [required.variable, required]));
  if (byVariable.size < held.length) return false;
  if (held.length === 0) return true;
  const variables = [...byVariable.keys()].join('|').replaceAll('$', '\\$');
  const mentions = new RegExp(`(${variables})(?![\\w$])(?:\\.(${NAME}))?`, 'g');
  for (const { 0: text, 1: variable, 2: name, index } of code.matchAll(mentions)) {
    const required = byVariable.get(variable) as Required;
    if (index >= required.span[0] && index < required.span[1]) continue;
    const near = code.slice(Math.max(0, index - 100), index);
    const before = near.slice(near.lastIndexOf('\n') + 1);
    // The `lib` of `other.lib` or `myLib` is another name, but that of `...lib` is not.
    if (/[\w$]$|(?<!\.)\.$/.test(near.slice(-2))) continue;
    const after = code.slice(index + text.length, index + text.length + 8);
    const { use } = required;
    if (!name) {
      // The module is itself a function, as Babel's helpers are.
      if (!after.startsWith('(')) return false;
      required.use = undefined;
    } else if (WRITE.before.test(before) || WRITE.after.test(after)) return false;
    else if (/^[^ -~\s]/.test(after) || (COPY.after.test(after) && COPY.before.test(before))) return false;
    else if (use) {
      if (!use.names.includes(name)) use.names.push(name);
      if (isCalledAsMethod(before, after)) use.callsMethods = true;
    }
  }
  return true;
}

/** `lib.f()` and `(lib.f)()` pass `lib` as `this`. `(0, lib.f)()` and `new lib.F()` do not. */
function isCalledAsMethod(before: string, after: string): boolean {
  const isInParentheses = after.startsWith(')') && /(?<![\w$)\]])\($/.test(before);
  return /^ ?(?:\(|`|\?\.\()/.test(isInParentheses ? after.slice(1) : after) && !/\bnew $/.test(before);
}
