import type * as t from '@babel/types';
import { Directives } from '../core/facts/directives';
import type { Module } from '../core/graph/module';
import { showFrom } from '../core/messages/describe';
import { describeMistyped } from '../core/messages/mistakes';
import { noticeOnce } from '../core/messages/notice';
import type { ViteGraph } from './graph';
import { keptSourcesOf } from './overrides';
import type { Resolve } from './vite-types';

const STRING_OR_COMMENT = /'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|\/\/(.*)|\/\*([^]*?)\*\//g;
const IMPORT = /\b(?:from|import)\s*['"]([^'"\n]+)['"]/g;

/**
 * Returns a function that tells whether `file` must import a module as written, because of a directive,
 * `importIgnorePatterns` or `verify`. Compiled code has lost its comments and its paths, so this reads the source. It
 * goes by the text, which serves Vue and Svelte too.
 */
export async function findKeptImports(
  graph: ViteGraph,
  file: string,
  resolve: Resolve,
): Promise<(module: Module) => boolean> {
  const { project } = graph;
  const keptByVerify = keptSourcesOf(file);
  const text = project.files.textOrEmpty(file);
  const directives = new Directives(text.includes('-boost') ? commentsIn(text) : []);
  if (directives.mistyped) noticeOnce(describeMistyped(showFrom(project.settings.root)(file), directives.mistyped));
  if (directives.coversFile) return () => true;

  // `Directives` takes Babel's nodes. These stand-ins, and those of `commentsIn`, have only the fields that it reads.
  const paths = [...text.matchAll(IMPORT)].map(({ 1: value, index: start }) => ({ value, start }) as t.StringLiteral);
  const covered = directives.covered(paths);
  const kept = paths.filter(
    (path) => covered.has(path) || project.isIgnored(path.value) || keptByVerify.includes(path.value),
  );
  const targets = await Promise.all(kept.map(({ value }) => graph.targetOf(value, file, resolve)));
  return (module) => targets.includes(module);
}

function commentsIn(text: string): t.Comment[] {
  return [...text.matchAll(STRING_OR_COMMENT)].flatMap(({ 0: whole, 1: line, 2: block, index }) => {
    const value = line ?? block;
    if (!value?.includes('-boost')) return [];
    const loc = { start: { line: text.slice(0, index).split('\n').length } };
    return { value, end: index + whole.length, loc } as t.Comment;
  });
}
