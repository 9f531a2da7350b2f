// What the language's own functions and methods do, as far as it matters to whether a module has an effect.

export const GLOBAL_OBJECT = /^(globalThis|global|window|self)$/;

export const COLLECTIONS = /^(Array|Map|Set|WeakMap|WeakSet)$/;

/** Calling these, or their methods, changes nothing that another module could find. */
export const HARMLESS_GLOBALS =
  /^(Object|Array|String|Number|Boolean|Symbol|BigInt|Math|JSON|Reflect|Promise|Intl|RegExp|Date|Proxy|URL\w*|\w*Error|(Weak)?(Map|Set|Ref)|\w+Array|console|performance|parse\w+|is\w+|[de][en]codeURI\w*|structuredClone)$/;

/** These leave something behind in the environment, whatever becomes of their result. */
export const REGISTERS =
  /^(setInterval|setTimeout|setImmediate|addEventListener|define|appendChild|setItem|(before|after)(Each|All))$/;

export const CHANGES_COLLECTION = /^(push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear)$/;

/** The methods of strings, arrays, collections, functions and regular expressions that change nothing. */
export const ONLY_READS =
  /^(at|concat|entries|every|filter|find\w*|flat|flatMap|forEach|get|has|includes|(last)?[iI]ndexOf|join|keys|map|reduce(Right)?|slice|some|values|with|to[A-Z]\w*|charAt|charCodeAt|(starts|ends)With|match(All)?|pad(Start|End)|repeat|replace(All)?|split|substr(ing)?|trim\w*|test|exec|bind|valueOf|hasOwnProperty)$/;

export function readsClock(path: string[], isNew: boolean, argumentCount: number): boolean {
  const name = path.join('.');
  return name === 'Date.now' || name === 'performance.now' || (name === 'Date' && isNew && argumentCount === 0);
}
