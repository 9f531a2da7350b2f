import type * as t from '@babel/types';
import { calleeOf, isCall, isMember, keyOf, unwrap } from './syntax';

/**
 * The name of the compiler helper that a call calls, in one spelling for all compilers:
 * `_export_star._(…)`, `tslib_1.__exportStar(…)` and `(0, _exportStar2.default)(…)` all give `exportstar`.
 */
export function helperCalled(node: t.Node | undefined): string | undefined {
  if (!isCall(node)) return undefined;
  const callee = calleeOf(node);
  let name = callee.type === 'Identifier' ? callee.name : keyOf(callee);
  if (isMember(callee) && callee.object.type === 'Identifier' && (name === '_' || name === 'default')) {
    name = callee.object.name;
  }
  return name?.startsWith('_') ? name.replace(/_|\$?\d+$/g, '').toLowerCase() : undefined;
}

/**
 * What an interop helper makes of a required module.
 * - `default`: an object whose `default` is the default import.
 * - `namespace`: the same, with the module's other members too.
 * - `node`: as `namespace`, but `default` is always the whole module.
 */
export type Interop = 'default' | 'namespace' | 'node';

export function interopOf(node: t.Node | undefined): Interop | undefined {
  if (!isCall(node)) return undefined;
  switch (helperCalled(node)) {
    case 'interoprequiredefault':
    case 'importdefault':
      return 'default';
    case 'interoprequirewildcard':
    case 'importstar':
    case 'toesm':
      // A second argument asks for Node's rules: `__toESM(require('./a'), 1)`.
      return node.arguments.length > 1 ? 'node' : 'namespace';
    default:
      return undefined;
  }
}

/** Helpers and built-ins that change their first argument and nothing else. */
const CHANGES_FIRST_ARGUMENT =
  /^(extends|inherits|inheritsloose|createclass|defineproperty|defprop|publicfield|name|setfunctionname|export|reexport|exportstar|createbinding)$/;
const OBJECT_METHODS = /^(assign|defineProperty|defineProperties|freeze|seal|preventExtensions|setPrototypeOf)$/;

/** The object that a call such as `Object.assign(a, b)` or `_inherits(a, b)` assigns into. */
export function changedBy(call: t.CallExpression | t.OptionalCallExpression): t.Node | undefined {
  const callee = calleeOf(call);
  const helper = helperCalled(call);
  if (helper === 'decorate') return call.arguments[1];
  const isObjectMethod =
    isMember(callee) &&
    callee.object.type === 'Identifier' &&
    callee.object.name === 'Object' &&
    OBJECT_METHODS.test(keyOf(callee) ?? '');
  const [first] = call.arguments;
  return first && (isObjectMethod || CHANGES_FIRST_ARGUMENT.test(helper ?? '')) ? unwrap(first) : undefined;
}
