import type * as t from '@babel/types';
import { findRequires, membersUsed, namesOf } from '../facts/members';
import { findJestCalls } from '../facts/mock-calls';
import { stringOf, type Site } from '../facts/syntax';
import { replaceAt, type RewriteContext } from './context';
import { sourceOf } from './pins';

export interface Prologue {
  /** Tells the runtime which project this file belongs to. */
  project: string;
  usesSpread: boolean;
  /** The file says `no-boost`: it reports its loads and mocks, but its imports stay. */
  isPinned: boolean;
}

/**
 * The `exact` mode, on the CommonJS that Babel has made. Each `require` says which names it uses, and a prologue
 * swaps `require` for one that acts on that. Without the runtime, the extra argument is ignored.
 *
 * var _lib = require("./lib");  →  var _lib = require("./lib", ["a" /* ./lib/a *\/]);
 */
export function annotateRequires(context: RewriteContext, prologue: Prologue): void {
  const { types, program, references, pinned } = context;
  const { globals, topLevel } = references;
  const requires = findRequires(references);
  const usesJest = globals.has('jest') || requires.some(({ source }) => source === '@jest/globals');
  // The prologue must reach `require`, `module` and the global object, whose names the file may have taken.
  const global = ['globalThis', 'global'].find((name) => !topLevel.has(name));
  if (!global || topLevel.has('require') || topLevel.has('module') || !(usesJest || globals.has('require'))) return;

  const pinnedSources = new Set([...pinned].filter(({ type }) => type !== 'CallExpression').map(sourceOf));
  const actuals = usesJest ? findJestCalls(program, references).filter(({ method }) => method === 'requireActual') : [];
  for (const { site } of prologue.isPinned ? [] : [...requires, ...actuals]) {
    const source = site.node.arguments.length === 1 ? stringOf(site.node.arguments[0]) : undefined;
    const isPinned = pinned.has(site.node) || pinnedSources.has(source);
    if (source !== undefined && source !== '@jest/globals' && !isPinned) annotate(context, site, source);
  }

  // jest-hoist will put mock calls above the prologue. They get the jest object from a function of its making.
  for (const { source, site } of requires) {
    if (source !== '@jest/globals' || !site.deferredIn) continue;
    replaceAt(site, types.sequenceExpression([...writePrologue(types, prologue, global, true), { ...site.node }]));
  }
  program.body.unshift(
    ...writePrologue(types, prologue, global, usesJest).map((node) => types.expressionStatement(node)),
  );
}

function annotate(context: RewriteContext, site: Site<t.CallExpression>, source: string): void {
  const { types, references } = context;
  const uses = membersUsed(site, references);
  // Babel makes a `require`, with no place in the source, even of an import whose names are never used.
  const names = uses?.length === 0 && !site.node.loc ? [] : namesOf(uses);
  const plan = context.plan({ source, form: 'require', names });
  if (!names || (plan.kind === 'keep' && plan.reason.code === 'ignored')) return;
  // The names go in whatever the plan is: the file may be a barrel by the time that cached output runs.
  const elements = names.map((name, i) => {
    const element = types.stringLiteral(name);
    const origin = plan.kind === 'direct' && plan.loads[plan.origins[i]?.load ?? -1]?.source;
    return origin
      ? types.addComment(element, 'trailing', ` ${origin.replace(/\*\/|[\n\r\u2028\u2029]/g, '?')} `)
      : element;
  });
  site.node.arguments.push(types.arrayExpression(elements));
}

/** require = require.constructor.barrelBoost?.(require, module, globalThis, project, usesJest) ?? require */
function writePrologue(
  types: typeof t,
  { project, usesSpread }: Prologue,
  global: string,
  usesJest: boolean,
): t.Expression[] {
  const id = (name: string): t.Identifier => types.identifier(name);
  const member = (object: t.Expression, name: string): t.MemberExpression => types.memberExpression(object, id(name));
  const args = [id('require'), id('module'), id(global), types.stringLiteral(project), types.booleanLiteral(usesJest)];
  const call = types.optionalCallExpression(member(member(id('require'), 'constructor'), 'barrelBoost'), args, true);
  const swap = types.assignmentExpression('=', id('require'), types.logicalExpression('??', call, id('require')));
  const spread = types.assignmentExpression('??=', member(id('require'), 'spread'), member(id('Object'), 'assign'));
  return usesSpread ? [swap, spread] : [swap];
}
