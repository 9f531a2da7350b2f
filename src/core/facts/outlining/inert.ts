import type { Argument, Expression, Member, Outline, Pattern, Statement } from '../outline';

/**
 * Whether a module only declares things: functions, literals, and the exports that hold them. Such a module is pure
 * without being run. Any form that is not listed here has it run.
 */
export function isInert({ body: [names, statements] }: Outline): boolean {
  const declared = new Set(names);
  const isGlobal = (expression: Expression, name: string): boolean =>
    expression[0] === 'name' && expression[1] === name && !declared.has(name);

  /** `a` or `exports.a` */
  const isOwnPlace = (target: Pattern): boolean =>
    target[0] === 'member'
      ? isGlobal(target[1], 'exports') && target[2][0] === 'constant'
      : target[0] === 'name' && declared.has(target[1]);

  const isInertMember = (member: Member | Argument): boolean =>
    (member[0] === 'value' || member[0] === 'get') && member[1][0] === 'constant' && isInertValue(member[2]);

  /** `Object.defineProperty(exports, 'a', { get: … })`. With `set`, a later `exports.a = 1` would run code. */
  const definesExport = (callee: Expression, [target, key, descriptor]: Argument[]): boolean =>
    callee[0] === 'member' &&
    isGlobal(callee[1], 'Object') &&
    callee[2][1] === 'defineProperty' &&
    !!target &&
    target[0] !== 'spread' &&
    isGlobal(target, 'exports') &&
    key?.[0] === 'constant' &&
    descriptor?.[0] === 'object' &&
    descriptor[1].every((member) => member[0] === 'value' && member[1][1] !== 'set' && isInertMember(member));

  const isInertValue = (value: Argument): boolean => {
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
        return isInertValue(value[1]);
      case 'primitive':
        return value[1].length === 0;
      case 'array':
        return value[1].every(isInertValue);
      case 'object':
        return value[1].every(isInertMember);
      case 'assign':
        return isOwnPlace(value[1]) && isInertValue(value[2]);
      case 'call':
        return definesExport(value[1].callee, value[1].args);
      default:
        return false;
    }
  };

  const isInertStatement = (statement: Statement): boolean =>
    statement[0] === 'declare'
      ? statement[2][0] === 'name' && isInertValue(statement[3])
      : statement[0] === 'expression' && isInertValue(statement[2]);
  return statements.every(isInertStatement);
}
