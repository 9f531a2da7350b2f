/**
 * A file's code as JSON, with only what running it takes: no types, no comments, and one form for syntax that has
 * several. `graph/loading` runs it. Whatever has no form here becomes `unmodelled`, and so makes the verdict unknown.
 */
export interface Outline {
  body: Body;
  /** The exports of an ES module, each with the variable that holds it. */
  exports: [name: string, variable: string][];
  /** By the position in the text at which each function starts. */
  functions: Record<number, OutlinedFunction>;
  /** The variables that a function other than their own assigns to: `let locale; const set = (next) => { locale = next }`. */
  reassigned?: string[];
  /** The top-level variables that a function assigns to or into: `state.locale = next` as well. */
  changing?: string[];
  /** It is not strict, so a plain call gets the global object as `this`. */
  isSloppy?: true;
}

/** The variable of `export default 1 + 1`, which no code can name. */
export const DEFAULT_EXPORT = '*default*';

/** Statements, with the names that are declared for them. Function declarations come first. */
export type Body = [names: string[], statements: Statement[]];

export interface OutlinedFunction {
  parameters: Pattern[];
  /** The names that the parameters declare. */
  names: string[];
  body: Body;
  /** The name by which a function expression can call itself. */
  ownName?: string;
  isArrow?: true;
  usesArguments?: true;
  /** An async function or a generator, of which a part runs after the call has returned. */
  isResumed?: true;
  /** It is marked `#__NO_SIDE_EFFECTS__`. */
  isVouched?: true;
  /** It wraps a module's code and runs once: either function of `(function (factory) { … })(function () { … })`. */
  isWrapper?: true;
}

export type Statement =
  | [kind: 'expression', line: number, value: Expression]
  | [kind: 'declare', line: number, pattern: Pattern, value: Expression]
  | [kind: 'block', line: number, body: Body]
  | [kind: 'if', line: number, test: Expression, then: Statement, otherwise: Statement | null]
  | [kind: 'loop', line: number, loop: Loop]
  | [kind: 'each', line: number, loop: EachLoop]
  | [kind: 'switch', line: number, value: Expression, names: string[], cases: Case[]]
  | [kind: 'try', line: number, body: Statement, handler: Statement | null, finalizer: Statement | null]
  | [kind: 'return' | 'throw', line: number, value: Expression]
  | [kind: 'break' | 'continue', line: number, label: string]
  | [kind: 'label', line: number, label: string, body: Statement];

/** `for (;;)`, `while` and `do … while`. */
export interface Loop {
  /** What `for (let i …)` declares, of which each round has its own copy. */
  names: string[];
  test: Expression;
  update: Expression | null;
  body: Statement;
  /** In `do … while`, the body runs before the first test. */
  testsLast?: true;
  label?: string;
}

/** `for … of` and `for … in`. */
export interface EachLoop {
  over: 'items' | 'keys';
  names: string[];
  pattern: Pattern;
  source: Expression;
  body: Statement;
  label?: string;
}

/** A null test stands for `default`. */
export type Case = [test: Expression | null, statements: Statement[]];

/** Where a value is put, by a declaration, a parameter or an assignment. */
export type Pattern =
  | [kind: 'name', name: string]
  | [kind: 'member', object: Expression, key: Expression]
  | [kind: 'default', pattern: Pattern, value: Expression]
  | [kind: 'properties', properties: [key: Expression, pattern: Pattern][], rest: Pattern | null]
  | [kind: 'items', items: (Pattern | null)[]]
  | [kind: 'rest', pattern: Pattern]
  | Unmodelled;

export type Unmodelled = [kind: 'unmodelled', what: string, parts: Expression[]];

export type Expression =
  | [kind: 'constant', value: string | number | boolean | null]
  | [kind: 'undefined' | 'this' | 'super' | 'caught' | 'import.meta' | 'new.target']
  /** A string, number or boolean that is worked out from these: `${a}px`, `-a`. */
  | [kind: 'primitive', operands: Expression[]]
  /** A variable, or else a global. */
  | [kind: 'name', name: string]
  /** A null name stands for `* as`. */
  | [kind: 'import', source: string, name: string | null]
  | [kind: 'require', source: string]
  /** A required module inside a compiler's helper, which gives plain CommonJS a `default`. */
  | [kind: 'interop', module: Expression]
  | [kind: 'member', object: Expression, key: Expression]
  | [kind: 'call', call: Call]
  | [kind: 'function', start: number]
  | [kind: 'class', definition: ClassDefinition]
  | [kind: 'object', members: (Member | Spread)[]]
  | [kind: 'array', items: Argument[]]
  /** With the flag `g` or `y`, each match changes it. */
  | [kind: 'regexp', keepsPosition: boolean]
  /** A JSX element. */
  | [kind: 'element', parts: Expression[]]
  | [kind: '!' | 'typeof', operand: Expression]
  | [kind: 'binary', operator: string, left: Expression, right: Expression]
  | [kind: '&&' | '||' | '??', left: Expression, right: Expression]
  | [kind: '?:', test: Expression, then: Expression, otherwise: Expression]
  | [kind: 'sequence', items: Expression[]]
  | [kind: 'assign', target: Pattern, value: Expression]
  /** `a += b` and `a ??= b`. `a++` is `a += 1` that gives the old value. */
  | [kind: 'update', operator: string, target: Pattern, value: Expression, givesOld?: true]
  | [kind: 'delete', object: Expression, key: Expression]
  | Unmodelled;

export type Spread = [kind: 'spread', value: Expression];
export type Argument = Expression | Spread;
export type Member = [kind: 'value' | 'get' | 'set', key: Expression, value: Expression];

export interface Call {
  callee: Expression;
  args: Argument[];
  line: number;
  isNew?: true;
  /** `a?.b()` and `a.b?.()`, which may not happen. */
  isOptional?: true;
  /** It is marked `#__PURE__`. */
  isVouched?: true;
  /** For a compiler's helper such as `_inherits(a, b)`: the argument that it changes. */
  changes?: number;
  /** Nothing takes its result, or only the caller of the function around it does. */
  result?: 'dropped' | 'returned';
}

export interface ClassDefinition {
  name?: string;
  parent?: Expression;
  /** The start of its constructor, if it has one. */
  construct?: number;
  /** The start of a function that stands for its fields: `a = 1` is `this.a = 1` there. */
  fields?: number;
  methods: Member[];
  statics: Member[];
  /** Static fields and blocks, in order, with the class as `this`. */
  setUp: Statement[];
  decorators: Decorator[];
}

export interface Decorator {
  value: Expression;
  line: number;
  /** What it is given first: the class, as for a static member too, or the prototype. */
  target: 'class' | 'prototype';
  /** The member that it, or whose parameter it, decorates. */
  key?: Expression;
}

/** The methods of built-in collections that call their argument before they return. */
export const CALLS_BACK =
  /^(forEach|map|flatMap|filter|reduce|reduceRight|some|every|find(Last)?(Index)?|sort|toSorted|from|replace(All)?)$/;
