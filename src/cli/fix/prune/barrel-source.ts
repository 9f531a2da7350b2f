import type * as t from '@babel/types';
import { Directives } from '../../../core/facts/directives';
import { parseSource } from '../../../core/facts/parse';
import type { Module } from '../../../core/graph/module';
import { findLeftAsWritten } from '../../../core/rewrite/read-imports';
import type { ParsedSource } from '../../project/source-imports';
import type { SourceProject } from '../../survey/source-project';

/** A file that re-exports, as it stands in the drafts. */
export interface BarrelSource extends ParsedSource {
  module: Module;
  body: t.Statement[];
  /** The `export *` statements that no directive or option tells us to leave. */
  stars: t.ExportAllDeclaration[];
}

export const reexportsAnything = ({ isBarrel, facts: { types } }: Module): boolean =>
  isBarrel || !!(types?.reexports.length || types?.stars.length);

/** Undefined for a file in a dialect that we can analyse but not edit. */
export function readBarrelSource(module: Module): BarrelSource | undefined {
  const project = module.project as SourceProject;
  const text = project.drafts.sourceOf(module.path);
  let file: t.File;
  try {
    file = parseSource(text, module.path);
  } catch {
    return undefined;
  }
  const { program, comments } = file;
  const left = findLeftAsWritten(program, new Directives(comments), (source) => project.isIgnored(source));
  const stars = program.body
    .filter((node) => node.type === 'ExportAllDeclaration')
    .filter((node) => !module.facts.hasNoBoost && !left.has(node));
  return { module, text, comments: comments ?? [], imports: [], body: program.body, stars };
}

/** Whether it does nothing but pass names on. `import './setup'` is more than that. */
export function onlyReexports({ body }: BarrelSource): boolean {
  return body.every((node) => {
    if (node.type === 'ImportDeclaration') return node.specifiers.length > 0;
    if (node.type === 'ExportNamedDeclaration')
      return !node.declaration && (!node.source || node.specifiers.length > 0);
    return node.type === 'ExportAllDeclaration' || node.type === 'EmptyStatement';
  });
}
