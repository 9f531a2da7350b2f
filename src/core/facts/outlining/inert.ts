// Most modules only declare things, and are pure without being run. This file lists the forms that such a module may have:
//
//     export function add(a, b) { … }
//     const SIZES = { small: 1, all: [1, 2] };
//     const math = require('./math');  exports.math = math;
//     Object.defineProperty(exports, 'add', { enumerable: true, get: function () { … } });
//
// Any other form has the module run by `graph/loading`. See `outline.ts` for the tuples that stand for syntax.
import type { Argument, Call, Member, Outline, Pattern, Statement } from '../outline';

/** The module's top-level variables. Any other name is a global, which may have a getter or a setter. */
type Declared = ReadonlySet<string>;

export function isInert({ body: [names, statements] }: Outline): boolean {
  const declared = new Set(names);
  return statements.every((statement) => isInertStatement(statement, declared));
}

function isInertStatement(statement: Statement, declared: Declared): boolean {
  if (statement[0] === 'expression') return isInertValue(statement[2], declared);
  if (statement[0] !== 'declare') return false;
  // `const { a } = b` may run a getter.
  const [, , [patternKind], value] = statement;
  return patternKind === 'name' && isInertValue(value, declared);
}

function isInertValue(value: Argument, declared: Declared): boolean {
  switch (value[0]) {
    case 'constant':
    case 'undefined':
    case 'function':
    case 'regexp':
    case 'require':
      return true;
    case 'name':
      return declared.has(value[1]);
    case 'interop':
      return isInertValue(value[1], declared);
    case 'primitive': {
      // `${a}` may call a `toString`. A long string has no operands.
      const [, operands] = value;
      return operands.length === 0;
    }
    case 'array':
      return value[1].every((item) => isInertValue(item, declared));
    case 'object':
      return value[1].every((member) => member[0] !== 'spread' && isInertMember(member, declared));
    case 'assign': {
      const [, target, assigned] = value;
      return isOwnPlace(target, declared) && isInertValue(assigned, declared);
    }
    case 'call':
      return definesExport(value[1], declared);
    default:
      return false;
  }
}

/** `a: 1` or `get a() {}`. A computed key may call a `toString`. */
const isInertMember = ([kind, [keyKind], value]: Member, declared: Declared): boolean =>
  kind !== 'set' && keyKind === 'constant' && isInertValue(value, declared);

/** `a` or `exports.a` */
function isOwnPlace(target: Pattern, declared: Declared): boolean {
  if (target[0] !== 'member') return target[0] === 'name' && declared.has(target[1]);
  const [, object, [keyKind]] = target;
  return isGlobal(object, 'exports', declared) && keyKind === 'constant';
}

/** `Object.defineProperty(exports, 'a', { get: … })` */
function definesExport({ callee, args: [target, key, descriptor] }: Call, declared: Declared): boolean {
  if (callee[0] !== 'member' || key?.[0] !== 'constant' || descriptor?.[0] !== 'object') return false;
  const [, object, method] = callee;
  // With `set`, a later `exports.a = 1` would run code.
  const isPlainField = ([kind, field]: (typeof descriptor)[1][number]): boolean =>
    kind === 'value' && !isText(field, 'set');
  return (
    isGlobal(object, 'Object', declared) &&
    isText(method, 'defineProperty') &&
    isGlobal(target, 'exports', declared) &&
    descriptor[1].every(isPlainField) &&
    isInertValue(descriptor, declared)
  );
}

const isGlobal = (value: Argument | undefined, name: string, declared: Declared): boolean =>
  value?.[0] === 'name' && value[1] === name && !declared.has(name);

const isText = (value: Argument, text: string): boolean => value[0] === 'constant' && value[1] === text;
