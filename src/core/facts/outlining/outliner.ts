import type * as t from '@babel/types';
import {
  DEFAULT_EXPORT,
  type Body,
  type Expression,
  type Outline,
  type OutlinedFunction,
  type Pattern,
  type Statement,
} from '../outline';
import type { References } from '../references';
import { isMember, isNamed, isWritten, keyOf, rewrap, rootOf, unwrap, type Site } from '../syntax';
import { readExpression, readPattern } from './expressions';
import { constant, lineOf, type Reader, type Result } from './reader';
import { namesIn, readBody } from './statements';

/** The mark, and what may stand between it and its function: `export const make = `. */
const NO_SIDE_EFFECTS =
  /[#@]__NO_SIDE_EFFECTS__[^]*?\*\/\s*(?:export\s+(?:default\s+)?)?(?:(?:const|let|var)\s+[\w$]+\s*(?::[^=\n]+)?=\s*)?/g;

/** Compilers' helpers that put a faster version in their own place when first called: `_extends = Object.assign || …`. */
const REPLACES_ITSELF =
  /^(_+(extends|assign|typeof|get|construct|[gs]etPrototypeOf|isNativeReflectConstruct|wrapNativeSuper)|extendStatics)\$?\d*$/;

/** What an outline is made from. */
export interface Outlined {
  program: t.Program;
  text: string;
  references: References;
  boilerplate: ReadonlySet<t.Node>;
  /** For an ES module: from each name that it declares and exports to its identifier, or else its expression. */
  exported?: Map<string, t.Node>;
}

/** With `top-level`, `Outline.functions` has only those that run on the spot. The bodies of the others are not read. */
export function outline(source: Outlined, extent: 'whole' | 'top-level'): Outline {
  const { program, references, exported } = source;
  const outliner = new Outliner(source, extent);
  const body = outliner.body(program.body, true);
  const functions = outliner.readFunctions();
  const reassigned = [...references.assignedByInnerFunctions].filter((name) => !REPLACES_ITSELF.test(name));
  const changing = [...references.topLevel].flatMap(([name, binding]) =>
    binding.references.some(isChangedByFunction) ? [name] : [],
  );
  const variableOf = (node: t.Node): string => (node.type === 'Identifier' ? node.name : DEFAULT_EXPORT);
  // `export default count` exports a copy, where `export default function f() {}` exports the variable `f`.
  const copiesDefault = program.body.some(
    (node) => node.type === 'ExportDefaultDeclaration' && !node.declaration.type.endsWith('Declaration'),
  );
  const isStrict = !!exported || program.directives.some(({ value }) => value.value === 'use strict');
  return {
    body,
    exports: [...(exported ?? [])].map(([name, node]) => [
      name,
      name === 'default' && copiesDefault ? DEFAULT_EXPORT : variableOf(node),
    ]),
    functions,
    reassigned: reassigned.length > 0 ? reassigned : undefined,
    changing: changing.length > 0 ? changing : undefined,
    isSloppy: !isStrict || undefined,
  };
}

/** `locale = next` or `state.locale = next`, in a function. */
export function isChangedByFunction(site: Site): boolean {
  if (!site.deferredIn) return false;
  const { parent } = rewrap(site);
  const isHolder = isMember(parent?.node) && rootOf(parent.node) === site.node && keyOf(parent.node) !== undefined;
  return isWritten(site) || (isHolder && isWritten(parent));
}

class Outliner implements Reader {
  readonly references: References;
  readonly text: string;
  readonly boilerplate: ReadonlySet<t.Node>;
  /** Bodies are read from this queue, by their start, so that functions in functions do not deepen the stack. */
  private readonly queue = new Map<number, () => OutlinedFunction>();
  private readonly vouchedStarts: Set<number>;

  constructor(
    source: Outlined,
    private readonly extent: 'whole' | 'top-level',
  ) {
    this.references = source.references;
    this.text = source.text;
    this.boilerplate = source.boilerplate;
    this.vouchedStarts = new Set(
      [...source.text.matchAll(NO_SIDE_EFFECTS)].map((match) => match.index + match[0].length),
    );
  }

  expression(node: t.Node, result: Result = 'used'): Expression {
    return readExpression(this, node, result);
  }

  pattern(node: t.Node): Pattern {
    return readPattern(this, node);
  }

  body(statements: t.Node[], ownsVars: boolean): Body {
    return readBody(this, statements, ownsVars);
  }

  function(node: t.Function, runsNow?: 'wrapper' | 'callback'): number {
    const start = node.start ?? -1;
    const isWanted = runsNow || this.extent === 'whole';
    // A function that a parser made up has no position. Calling one that is not in the table is unknown.
    if (isWanted && start >= 0 && !this.queue.has(start))
      this.queue.set(start, () => this.readFunction(node, runsNow === 'wrapper'));
    return start;
  }

  madeUpFunction(start: number, read: () => Body): number {
    if (this.extent === 'whole') this.queue.set(start, () => ({ parameters: [], names: [], body: read() }));
    return start;
  }

  readFunctions(): Outline['functions'] {
    const functions: Outline['functions'] = {};
    for (const [start, read] of this.queue) functions[start] = read();
    return functions;
  }

  private readFunction(node: t.Function, isWrapper: boolean): OutlinedFunction {
    // TypeScript's `function f(this: Window)` declares no parameter.
    const parameters = node.params.filter((parameter) => !isNamed(parameter, 'this'));
    const [names, statements] = this.readFunctionBody(node);
    const helper = this.references.ownNameAssignedBy.get(node);
    const isHelper = helper !== undefined && REPLACES_ITSELF.test(helper);
    return {
      parameters: parameters.map((parameter) => this.pattern(parameter)),
      names: parameters.flatMap((one) => namesIn(one.type === 'TSParameterProperty' ? one.parameter : one)),
      // The helper gets a variable of its own in place of the outer one, so that replacing itself changes nothing.
      body: isHelper
        ? [[...names, helper], withoutExportUpdates(statements)]
        : [names, withParameterFields(node, statements)],
      ownName: node.type === 'FunctionExpression' ? node.id?.name : undefined,
      isArrow: node.type === 'ArrowFunctionExpression' || undefined,
      usesArguments: this.text.slice(node.start ?? 0, node.end ?? 0).includes('arguments') || undefined,
      isResumed: node.async || node.generator || undefined,
      isVouched: this.vouchedStarts.has(node.start ?? -1) || undefined,
      isWrapper: isWrapper || undefined,
    };
  }

  private readFunctionBody({ body, generator }: t.Function): Body {
    // Calling a generator runs none of its body.
    if (generator) return [[], []];
    if (body.type === 'BlockStatement') return this.body(body.body, true);
    return [[], [['return', lineOf(unwrap(body)), this.expression(body, 'returned')]]];
  }
}

/** `constructor(private db) { super(); … }` also does `this.db = db`, once there is a `this`. */
function withParameterFields(node: t.Function, statements: Statement[]): Statement[] {
  const names = node.params.flatMap((one) => (one.type === 'TSParameterProperty' ? namesIn(one.parameter) : []));
  if (names.length === 0) return statements;
  const fields = names.map((name): Statement => [
    'expression',
    lineOf(node),
    ['assign', ['member', ['this'], constant(name)], ['name', name]],
  ]);
  const callsSuper = (statement: Statement): boolean =>
    statement[0] === 'expression' && statement[2][0] === 'call' && statement[2][1].callee[0] === 'super';
  return statements.toSpliced(statements.findIndex(callsSuper) + 1, 0, ...fields);
}

/**
 * A helper that is a module of its own puts its faster version on `module.exports` too:
 *
 *     return module.exports = _extends = Object.assign, module.exports.__esModule = true, _extends.apply(null, arguments);
 */
function withoutExportUpdates(statements: Statement[]): Statement[] {
  const isOnModule = (target: Pattern | Expression): boolean =>
    target[0] === 'member' ? isOnModule(target[1]) : target[0] === 'name' && target[1] === 'module';
  const strip = (expression: Expression): Expression => {
    if (expression[0] === 'sequence') return ['sequence', expression[1].map(strip)];
    if (expression[0] === 'call') return ['call', { ...expression[1], callee: strip(expression[1].callee) }];
    return expression[0] === 'assign' && isOnModule(expression[1]) ? expression[2] : expression;
  };
  return statements.map((statement) =>
    statement[0] === 'return' || statement[0] === 'expression'
      ? ([statement[0], statement[1], strip(statement[2])] as Statement)
      : statement,
  );
}
