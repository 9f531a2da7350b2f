import type * as t from '@babel/types';
import type { Use } from './facts';
import { calleeOf, isCall, isMember, keyOf, unwrap } from './syntax';

/**
 * The name of the compiler helper that a call calls, in one spelling for all compilers:
 * `_export_star._(…)`, `tslib_1.__exportStar(…)` and `(0, _exportStar2.default)(…)` all give `exportstar`.
 */
export function helperCalled(node: t.Node | undefined): string | undefined {
  if (!isCall(node)) return undefined;
  const callee = calleeOf(node);
  if (callee.type === 'Identifier') return helperNamed(callee.name);
  return helperNamed(
    isMember(callee) && callee.object.type === 'Identifier' ? callee.object.name : '',
    keyOf(callee) ?? '',
  );
}

/** The same for the name of a function, or for that of an object and of its member. */
export function helperNamed(first = '', member?: string): string | undefined {
  const name = member === undefined || member === '_' || member === 'default' ? first : member;
  return name.startsWith('_') ? name.replace(/_|\$?\d+$/g, '').toLowerCase() : undefined;
}

/** What it means for a use of a module that it passes through a helper. Undefined where that is no interop helper. */
export function useThrough(helper: string | undefined): Pick<Use, 'interop' | 'isSnapshot' | 'isTsc'> | undefined {
  switch (helper) {
    case 'interoprequiredefault':
    case 'importdefault':
      return { interop: 'default' };
    case 'interoprequirewildcard':
      return { interop: 'namespace', isSnapshot: true };
    case 'importstar':
      return { interop: 'namespace', isTsc: true };
    case 'toesm':
      return { interop: 'namespace' };
    default:
      return undefined;
  }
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
  const interop = useThrough(helperCalled(node))?.interop;
  // A second argument asks for Node's rules: `__toESM(require('./a'), 1)`.
  return interop === 'namespace' && node.arguments.length > 1 ? 'node' : interop;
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
