import path from 'node:path';
import { isRelative, platformStemOf } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { declaredNamesOf, declares } from '../../core/graph/declarations';
import { exportNames } from '../../core/graph/export-map';
import type { Edge, Module } from '../../core/graph/module';
import type { ShowPath } from '../../core/messages/describe';
import { typeKeywordOf, readImports } from '../project/source-imports';
import { identityOf, namesListedBy } from './lines';

export interface Problem {
  kind: 'missing' | 'dead' | 'duplicate' | 'clash' | 'unreadable' | 'stale';
  message: string;
}

/** One `export … from` of a barrel: a star, or one name. */
interface Reexported {
  edge: Edge;
  named?: { name: string; as: string };
}

/** The dead, duplicate and clashing exports of a barrel as it stands. */
export function inspect(barrel: Module, show: ShowPath): Problem[] {
  const problems = new Map<string, Problem>();
  const report = (kind: Problem['kind'], message: string): unknown => problems.set(message, { kind, message });
  const all = reexportsIn(barrel);
  const shadowed = namesListedBy(barrel);
  const starred = new Set<Module>();
  const givers = new Map<string, { identity: string; module: Module }>();

  for (const { edge, named } of all) {
    const { target } = edge;
    const source = JSON.stringify(edge.request.source);
    if (target.kind === 'missing') {
      if (isRelative(edge.request.source) && !hasDeclarationFile(edge) && !isForPlatforms(edge))
        report('dead', `${source} does not exist`);
    } else if (named) {
      const isAbsent = target.facts.format === 'module' && !!exportNames(target) && !declares(target, named.name);
      if (isAbsent) report('dead', `${source} does not export ${JSON.stringify(named.name)}`);
      const isStarredToo =
        named.name === named.as &&
        named.name !== 'default' &&
        all.some((other) => !other.named && other.edge.target === target);
      if (isStarredToo && !isContested(named.name, target, all)) {
        report('duplicate', `${JSON.stringify(named.name)} is exported from ${source} by name and by a star`);
      }
    } else if (starred.has(target)) report('duplicate', `${source} is exported twice`);
    else {
      starred.add(target);
      for (const name of declaredNamesOf(target)) {
        if (name === 'default' || shadowed.has(name)) continue;
        const giver = { identity: identityOf(target, name), module: target };
        const first = remember(givers, name, () => giver);
        if (first.identity !== giver.identity) report('clash', describeClash(name, first.module, target, show));
      }
    }
  }
  return [...problems.values()];
}

export const describeClash = (name: string, first: Module, second: Module, show: ShowPath): string =>
  `${JSON.stringify(name)} is exported by both ${show(first.path)} and ${show(second.path)}. ` +
  'Rename one, or export one by name in the barrel, by hand.';

/** Naming an export that a star gives too is how a clash is settled. */
function isContested(name: string, target: Module, all: Reexported[]): boolean {
  return all.some(({ edge, named }) => !named && edge.target !== target && declares(edge.target, name));
}

/** `./P` stands for P.ios.ts and P.android.ts, or for P/index.ios.ts. */
function isForPlatforms({ from, request }: Edge): boolean {
  const named = path.resolve(path.dirname(from.path), request.source);
  const has = (folder: string, stem: string): boolean =>
    from.project.files.list(folder).some(({ name }) => platformStemOf(name) === stem);
  return has(path.dirname(named), path.basename(named)) || has(named, 'index');
}

function hasDeclarationFile({ from, request }: Edge): boolean {
  return from.edgeTo(`${request.source.replace(/\.js$/, '')}.d.ts`, 'import').target.kind === 'file';
}

/** The facts merge statements of one path, so these come from the text. */
function reexportsIn(barrel: Module): Reexported[] {
  const { imports } = readImports(barrel, barrel.project.files.text(barrel.path));
  return imports.flatMap(({ query, statements, specifiers }) => {
    const edge = barrel.edgeTo(query.source, query.form);
    const stars = statements.filter((node) => node.type === 'ExportAllDeclaration');
    const valueStars = stars.filter((node) => !typeKeywordOf(node));
    const named = specifiers.flatMap(({ name, given, statement }) => {
      const as = given.type === 'Identifier' ? given.name : given.type === 'StringLiteral' ? given.value : name;
      return statement.type === 'ExportNamedDeclaration' ? { edge, named: { name, as } } : [];
    });
    return [...(valueStars.length > 0 ? valueStars : stars).map(() => ({ edge })), ...named];
  });
}
