import MagicString from 'magic-string';
import type { Access } from '../../core/facts/facts';
import type { MemberUse } from '../../core/facts/module-object';
import { remember } from '../../core/files/remember';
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
  type Place = { start?: number | null; end?: number | null };
  const replace = ({ start, end }: Place, by: string): unknown => text.overwrite(start ?? 0, end ?? 0, by);
  const objects = new Map<Place, string[]>();
  for (const { name, site } of uses) {
    const declarator = site.parent?.parent?.node;
    if (site.node.type === 'ObjectProperty' && declarator?.type === 'VariableDeclarator' && declarator.init)
      remember(objects, declarator.init, (): string[] => []).push(`[${quote(name)}]: ${variableOf(name)}`);
    else replace(site.node, variableOf(name));
  }
  for (const [namespace, properties] of objects) replace(namespace, `{ ${properties.join(', ')} }`);
}

function writeLoads({ loads, origins }: Rewrite, taken: Taken[]): string {
  const statements = loads.flatMap(({ source, attributes }, load) => {
    const from = quote(source) + (attributes ? ` with ${quote(attributes)}` : '');
    const clauses = origins
      .filter((origin) => origin.load === load)
      .flatMap(({ name, access }) => taken.filter((one) => one.name === name).map((one) => writeClause(one, access)));
    return clauses.length > 0 ? clauses.map((clause) => `${clause} from ${from}`) : `import ${from}`;
  });
  return statements.join('; ');
}

function writeClause({ as, isExport }: Taken, access: Access): string {
  const keyword = isExport ? 'export' : 'import';
  if (access.via === 'namespace') return `${keyword} * as ${as}`;
  const name = access.via === 'member' ? access.name : 'default';
  return `${keyword} { ${/^[a-z_$][\w$]*$/i.test(name) ? name : quote(name)} as ${as} }`;
}
