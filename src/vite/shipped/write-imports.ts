import type * as t from '@babel/types';
import MagicString from 'magic-string';
import { accessedName, type Access } from '../../core/facts/facts';
import type { MemberUse } from '../../core/facts/module-object';
import { clausesFor, namesByLoad, placesOf, type Clause } from '../../core/rewrite/write-imports';
import type { Taken } from '../read-imports';
import type { Transformed } from '../vite-types';
import type { Rewrite } from './plan-imports';

const quote = JSON.stringify;

/** import { a, b } from './lib'  →  import './lib/effect.js'; import { a } from './lib/a.js'; import … */
export function writeImports(code: string, id: string, rewrites: Rewrite[]): Transformed {
  const text = new MagicString(code);
  for (const [index, rewrite] of rewrites.entries()) {
    const { imported, used } = rewrite;
    const variableOf = (name: string): string => `__barrel_boost_${index}_${used.names.indexOf(name)}__`;
    replaceMembers(text, used.members, variableOf);
    const members = [...new Set(used.members.map(({ name }) => name))];
    const taken = [...imported.taken, ...members.map((name) => ({ name, as: variableOf(name), isExport: false }))];
    for (const [i, { start, end }] of imported.statements.entries())
      text.overwrite(start, end, i === 0 ? writeLoads(rewrite, taken) : ';');
  }
  return { code: text.toString(), map: text.generateMap({ source: id, hires: 'boundary' }) };
}

/** Replaces each `lib.a` by the variable for `a`, and the `lib` of `const { a } = lib` by an object of such variables. */
function replaceMembers(text: MagicString, uses: MemberUse[], variableOf: (name: string) => string): void {
  const replace = ({ start, end }: t.Node, by: string): unknown => text.overwrite(start ?? 0, end ?? 0, by);
  const { members, patterns } = placesOf(uses);
  for (const { name, site } of members) replace(site.node, variableOf(name));
  for (const [{ init }, names] of patterns)
    replace(init as t.Node, `{ ${names.map((name) => `[${quote(name)}]: ${variableOf(name)}`).join(', ')} }`);
}

function writeLoads({ loads, origins }: Rewrite, taken: Taken[]): string {
  const byLoad = namesByLoad(
    origins,
    taken.map((one) => ({ ...one, keyword: one.isExport ? 'export' : 'import' })),
  );
  const statements = loads.flatMap(({ source, attributes }, i) => {
    const from = quote(source) + (attributes ? ` with ${quote(attributes)}` : '');
    const clauses = clausesFor(byLoad.get(i) ?? []);
    return clauses.length > 0 ? clauses.map((clause) => `${writeClause(clause)} from ${from}`) : `import ${from}`;
  });
  return statements.join('; ');
}

function writeClause({ keyword, namespace, main, listed }: Clause<Taken & { access: Access }>): string {
  if (namespace) return `${keyword} * as ${namespace.as}`;
  const specifiers = (main ? [main, ...listed] : listed).map(({ access, as }) => {
    const name = accessedName(access) as string;
    return `${/^[a-z_$][\w$]*$/i.test(name) ? name : quote(name)} as ${as}`;
  });
  return `${keyword} { ${specifiers.join(', ')} }`;
}
