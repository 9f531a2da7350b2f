import type * as t from '@babel/types';
import { importedName, reexportedName } from '../../facts/es-module';
import { findRequires } from '../../facts/members';
import { Reach } from '../../facts/reach';
import { References } from '../../facts/references';
import { nameOf } from '../../facts/syntax';
import { remember } from '../../files/remember';
import { sourceOf, type ModuleStatement } from '../../rewrite/left-as-written';
import type { Use } from './protocol';

/**
 * What a compiled file reads from each module that it loads, whichever plugin wrote the import. `wasModule` says that
 * only the compiler has put `exports` in it.
 */
export function readUses(program: t.Program, types: typeof t, wasModule: boolean): Use[] {
  const references = new References(program);
  /** By path, and then by the name of an export, or undefined for the module itself. */
  const bySource = new Map<string, Map<string | undefined, Reach>>();
  const reachOf = (source: string, name?: string): Reach => {
    const byName = remember(bySource, source, () => new Map<string | undefined, Reach>());
    return remember(byName, name, () => new Reach(references, wasModule));
  };
  const literals = new Set<t.Node | null | undefined>();

  for (const statement of program.body as ModuleStatement[]) {
    const source = sourceOf(statement);
    if (source === undefined) continue;
    literals.add(statement.source);
    reachOf(source).escapes ||= statement.type === 'ExportAllDeclaration';
    for (const specifier of 'specifiers' in statement ? statement.specifiers : []) {
      const name = 'exported' in specifier ? reexportedName(specifier) : importedName(specifier);
      if (name !== undefined) reachOf(source).names.add(name);
      if ('exported' in specifier) reachOf(source, name).exportedAs.add(nameOf(specifier.exported));
      else reachOf(source, name).followVariable(specifier.local);
    }
  }
  for (const { source, site } of findRequires(references)) {
    literals.add(site.node.arguments[0]);
    reachOf(source).follow(site);
  }
  // Any other mention of a path may load it too, as `import()` does.
  types.traverseFast(program, (node) => {
    if (node.type === 'StringLiteral' && !literals.has(node)) bySource.delete(node.value);
    else if (node.type === 'TemplateElement') bySource.delete(node.value.raw);
  });

  for (const source of bySource.keys()) {
    for (const { name, site } of reachOf(source).members) reachOf(source, name).follow(site);
  }
  return [...bySource].flatMap(([source, byName]) =>
    [...byName].flatMap(([name, { escapes, names, methods, exportedAs }]): Use[] =>
      escapes ? [] : [{ source, name, names: [...names], methods: [...methods], exportedAs: [...exportedAs] }],
    ),
  );
}
