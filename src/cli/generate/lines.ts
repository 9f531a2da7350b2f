import type * as t from '@babel/types';
import { isValidIdentifier } from '@babel/types';
import { parseAnyDialect } from '../../core/facts/parse';
import { nameOf, unwrap } from '../../core/facts/syntax';
import { declaredNamesOf, findDeclarations } from '../../core/graph/declarations';
import { exportNames, namedExportsOf } from '../../core/graph/export-map';
import type { Module } from '../../core/graph/module';
import { stringLiteral, writtenName } from '../project/source-text';
import { byName } from './members';

/** One name that a module gives its barrel. */
export interface Offer {
  name: string;
  as: string;
  isType: boolean;
  /** The same for two offers of one declaration. */
  identity: string;
}

/** What a module has to export. Its default export counts only where it is given a name. */
export function offersOf(module: Module, defaultAs?: string): Offer[] {
  const names = declaredNamesOf(module);
  const values = new Set(exportNames(module) ?? namedExportsOf(module).keys());
  const offers = names.flatMap((name): Offer | [] => {
    const as = name === 'default' ? defaultAs : name;
    if (as === undefined || (as !== name && names.includes(as))) return [];
    const places = findDeclarations(module, name);
    // `export { Props } from './types'` looks like a value until it is followed.
    const isDeclaredType = places.every(
      (place) =>
        !place.module.facts.locals.includes(place.name) && place.module.facts.types?.locals.includes(place.name),
    );
    return { name, as, isType: !values.has(name) || isDeclaredType, identity: identityOf(module, name) };
  });
  return offers.sort((a, b) => byName(a.as, b.as));
}

/** The values and types that a barrel exports by name. Each hides what its stars have under that name. */
export function namesListedBy(barrel: Module): Set<string> {
  const { locals = [], reexports = [] } = barrel.facts.types ?? {};
  return new Set([...namedExportsOf(barrel).keys(), ...locals, ...reexports.map(({ as }) => as)]);
}

/** A key for where a name is declared. Two modules that pass on one declaration do not clash. */
export function identityOf(module: Module, name: string): string {
  const places = findDeclarations(module, name).map((place) => `${place.module.path}\0${place.name}`);
  return places.sort().join('\0');
}

/** `DatePicker` for `export default function DatePicker`, and for `export default memo(DatePicker)`. */
export function declaredDefaultName(module: Module): string | undefined {
  const { path, project } = module;
  if (namedExportsOf(module).get('default') !== 'local') return undefined;
  const { body } = parseAnyDialect(project.files.text(path), path).program;
  const nameIn = (given: t.Node | undefined, isWrapped: boolean): string | undefined => {
    const node = given && unwrap(given);
    if (node?.type === 'CallExpression')
      return node.arguments.length === 1 ? nameIn(node.arguments[0], true) : undefined;
    const id = node && 'id' in node ? node.id : node;
    // In `createStore(reducer)` the argument is not what is exported.
    return id?.type === 'Identifier' && (!isWrapped || /^[A-Z][a-z]/.test(id.name)) ? id.name : undefined;
  };
  for (const node of body) {
    if (node.type === 'ExportDefaultDeclaration') return nameIn(node.declaration, false);
    const specifier =
      node.type === 'ExportNamedDeclaration' && node.specifiers.find(({ exported }) => nameOf(exported) === 'default');
    if (specifier && specifier.type === 'ExportSpecifier') return specifier.local.name;
  }
  return undefined;
}

/** `date-picker` gives `datePicker`. */
export function identifierFor(fileName: string): string {
  const name = fileName.replace(/[^\p{ID_Continue}$]+(.?)/gu, (_, next: string, at: number) =>
    at > 0 ? next.toUpperCase() : next,
  );
  return isValidIdentifier(name) ? name : `_${name}`;
}

interface Style {
  quote: string;
  semicolon: string;
}

export function starLine(source: string, { quote, semicolon }: Style): string {
  return `export * from ${stringLiteral(source, quote)}${semicolon}`;
}

export function namedLines(source: string, offers: Offer[], { quote, semicolon }: Style): string[] {
  return [false, true].flatMap((isType) => {
    const names = offers
      .filter((offer) => offer.isType === isType)
      .map(({ name, as }) => (name === as ? writtenName(name, quote) : `${name} as ${as}`));
    const keyword = isType ? 'export type' : 'export';
    return names.length > 0
      ? `${keyword} { ${names.join(', ')} } from ${stringLiteral(source, quote)}${semicolon}`
      : [];
  });
}
