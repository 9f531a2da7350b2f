import fs from 'node:fs';
import path from 'node:path';
import { isInstalled, isRelative } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { closureOf } from '../../core/graph/closure';
import { moduleAt, type Edge, type Module } from '../../core/graph/module';
import { describeCycle } from '../../core/messages/cycles';
import { explainReason, type Explanation, type ShowPath } from '../../core/messages/describe';
import type { Reason } from '../../core/plan/plan';
import type { Naming } from '../../core/plan/spell';

/** Why an import stays, as the commands print it. */
export interface WordedReason extends Explanation {
  code: string;
}

/** Imports that stay, in groups with one reason, the largest first. */
export function groupByReason<T extends { reason?: WordedReason }>(imports: T[]): [WordedReason, T[]][] {
  const groups = new Map<string, [WordedReason, T[]]>();
  for (const one of imports) {
    const { reason } = one;
    if (reason) remember(groups, reason.why, (): [WordedReason, T[]] => [reason, []])[1].push(one);
  }
  return [...groups.values()].sort(([, a], [, b]) => b.length - a.length);
}

/** The reasons whose remedy is to edit a file, which is none for a file of an installed package. */
const ASK_FOR_AN_EDIT: Reason['code'][] = ['local', 'ambiguous', 'boundary', 'plugins', 'cycle', 'augmentation'];

/** The planner's reason for keeping `edge`, with what the disk can add where a path leads nowhere. */
export function wordsFor(reason: Reason, edge: Edge, show: ShowPath, naming?: Naming): WordedReason {
  const worded = { code: reason.code, ...explainReason(reason, show) };
  const isInPackage = 'file' in reason ? isInstalled(reason.file) : edge.target.isInstalled;
  if (isInPackage && ASK_FOR_AN_EDIT.includes(reason.code)) return { code: reason.code, why: worded.why };
  if (reason.code === 'cycle')
    return { ...worded, ...describeCycle(moduleAt(edge.from.project, reason.file), show, naming) };
  if (reason.code === 'mocked' && mocksOnlyByComputedPath(moduleAt(edge.from.project, reason.by), reason.file)) {
    return { code: reason.code, why: `${show(reason.by)} mocks a computed path`, remedy: 'write that path out' };
  }
  // The `file` of a broken module is the request as written where that leads nowhere, and else an absolute path.
  const isMissing = reason.code === 'broken' && !path.isAbsolute(reason.file);
  const dead = reason.code === 'unresolved' ? edge : isMissing ? findDeadEdge(edge, reason.file) : undefined;
  if (!dead) return worded;
  const cause = findCauseOnDisk(dead, show);
  if (dead === edge) return cause ? { ...worded, ...cause } : worded;
  const request = `${show(dead.from.path)} imports ${JSON.stringify(dead.request.source)}`;
  const why = cause ? `${request}, and ${cause.why}` : `${request}, which cannot be found`;
  const remedy = isRelative(dead.request.source) ? 'correct or remove that line' : 'install or build that package';
  return { code: reason.code, why, remedy: cause?.remedy ?? remedy };
}

function mocksOnlyByComputedPath(test: Module, file: string): boolean {
  const leadsThere = (source: string): boolean =>
    test.edgeTo(source, 'import').target.path === file || test.edgeTo(source, 'require').target.path === file;
  const sources = (test.facts.mocks ?? []).map(({ source }) => source);
  return sources.includes(undefined) && !sources.some((source) => source !== undefined && leadsThere(source));
}

function findDeadEdge({ target }: Edge, source: string): Edge | undefined {
  const isDead = (edge: Edge): boolean => edge.request.source === source && edge.target.kind === 'missing';
  return [target, ...closureOf(target)].flatMap(({ edges }) => edges).find(isDead);
}

/** Why a relative path leads nowhere although something of its name is there: a dead link, or a closed folder. */
function findCauseOnDisk({ from, request: { source } }: Edge, show: ShowPath): Explanation | undefined {
  if (!isRelative(source)) return undefined;
  const { files } = from.project;
  const target = path.resolve(path.dirname(from.path), source);
  const named = (folder: string, stem: string): string[] =>
    files
      .list(folder)
      .flatMap(({ name }) => (name === stem || name.startsWith(`${stem}.`) ? path.join(folder, name) : []));
  for (const file of [...named(path.dirname(target), path.basename(target)), ...named(target, 'index')]) {
    try {
      if (fs.statSync(file).isDirectory()) fs.accessSync(file, fs.constants.X_OK);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ELOOP') return { why: `${show(file)} is a link loop`, remedy: 'correct or remove the link' };
      if (code === 'ENOENT') return { why: `${show(file)} is a link to nothing`, remedy: 'correct or remove the link' };
      return { why: `${show(file)} cannot be read: ${code}`, remedy: 'make it readable' };
    }
  }
  return undefined;
}
