/**
 * What is left of a file's code once only two questions matter: where does each value come from, and what does each
 * call change? It is JSON, and ignores the order of statements.
 */
export interface Outline {
  /** What runs as the module loads, and cannot be judged from its look alone. */
  steps: Step[];
  variables: Variable[];
  functions: OutlinedFunction[];
  /** From each top-level name to its place in `variables`. */
  locals: [name: string, variable: number][];
  /** The values that it declares and exports. The name '' stands for what it assigns to `module.exports`. */
  exports: [name: string, value: Term][];
}

export const emptyOutline = (): Outline => ({ steps: [], variables: [], functions: [], locals: [], exports: [] });

export type Members = [key: string, value: Term][];

/** An expression. 0 is a primitive, or anything else that leads to no other value. */
export type Term =
  | 0
  | [kind: 'import' | 'require', source: string]
  | [kind: 'global', name: string]
  | [kind: 'variable', index: number]
  /** A top-level name, in steps that are kept without the rest of the outline. */
  | [kind: 'local', name: string]
  | [kind: 'argument', position: number]
  | [kind: 'this']
  /** A null key is a computed one. */
  | [kind: 'member', object: Term, key: string | null]
  | CallTerm
  | [kind: 'function' | 'getter', index: number]
  | [kind: 'object', members: Members, spreads: Term[]]
  | [kind: 'array', items: Term[]]
  | [kind: 'class', constructor: number, parent: Term, methods: Members, statics: Members]
  | [kind: 'either', choices: Term[]];

export type CallTerm = [kind: 'call' | 'new', callee: Term, args: Term[]];

export type Step = { line: number; isConditional?: true } & (
  | {
      do: 'call';
      call: CallTerm;
      /** Nothing takes its result, or only the caller of the function around it does. */
      result?: 'dropped' | 'returned';
    }
  /** `object.key = value`, `delete object.key`, `Object.assign(object, …)` */
  | { do: 'change'; object: Term; key?: string; value?: Term }
  /** An assignment to a variable of an outer scope, or to a global one. */
  | { do: 'assign'; variable?: number }
  /** A read that may run a getter, or see a variable that changes. */
  | { do: 'read'; value: Term }
);

export interface Variable {
  /** All that is ever assigned to it. */
  values: Term[];
  /** The function that declares it, or -1 for the module. */
  owner: number;
  /** It is the module's, and some function assigns to it or to a property of it. */
  changes?: true;
}

export interface OutlinedFunction {
  steps: Step[];
  returns: Term[];
  isArrow?: true;
}

/** The methods of built-in collections that call their argument before they return. */
export const CALLS_BACK =
  /^(forEach|map|flatMap|filter|reduce|reduceRight|some|every|find(Last)?(Index)?|sort|toSorted|from|replace(All)?)$/;
