import { path } from '../core/files/builtins';
import { toSlashes } from '../core/files/paths';
import { Snapshot } from '../core/files/snapshot';

/** A file's text before the change: null where it did not exist, and undefined where that cannot be told. */
export type EarlierText = (file: string) => string | null | undefined;

/**
 * Asks Git, at the first call. `since` names the commit that the change is compared with. Without it, as for files
 * that are only named, it is the first of these in which a file differs: the last commit, the point where the branch
 * left the default one, the commit before the last.
 */
export function earlierVersions(changed: string[], { since, root }: { since?: string; root: string }): EarlierText {
  let texts: Map<string, string | null> | undefined;
  return (file) => {
    texts ??= since === undefined ? readLatestOthers(changed, root) : readSince(changed, root, since);
    return texts.get(file);
  };
}

/** Where Git cannot answer, as under Mercurial, each file counts as new, which selects the most. */
function readSince(files: string[], root: string, since: string): Map<string, string | null> {
  const base = since === 'HEAD' ? since : mergeBase(root, since);
  const texts = base === undefined ? [] : readAt(base, files, root);
  return new Map(files.map((file, index) => [file, texts[index] ?? null]));
}

/** For each file, its text in the latest of the three commits in which it differs from the disk. Others are left out. */
function readLatestOthers(files: string[], root: string): Map<string, string | null> {
  const earlier = new Map<string, string | null>();
  const disk = new Snapshot();
  const readDiffering = (commit: string | undefined): void => {
    if (commit === undefined) return;
    const unknown = files.filter((file) => !earlier.has(file));
    const [folder, ...texts] = readAt(commit, [root, ...unknown], root);
    // A commit that lacks the project's folder, or that a shallow clone lacks, says nothing about the files.
    if (typeof folder !== 'string') return;
    for (const [index, file] of unknown.entries()) {
      const text = texts[index] ?? null;
      if (text === null || withUnixLines(text) !== withUnixLines(disk.textOrEmpty(file))) earlier.set(file, text);
    }
  };
  readDiffering('HEAD');
  if (earlier.size < files.length) readDiffering(mergeBase(root, 'origin/HEAD') ?? mergeBase(root, 'origin/main'));
  if (earlier.size < files.length) readDiffering('HEAD^');
  return earlier;
}

export const withUnixLines = (text: string): string => text.replaceAll('\r\n', '\n');

/** The commit at which the branch left `ref`. Git would take a `ref` that begins with a dash for an option. */
function mergeBase(root: string, ref: string): string | undefined {
  return ref.startsWith('-') ? undefined : git(root, ['merge-base', ref, 'HEAD'])?.toString().trim();
}

/** The text of each file in a commit, or null where it has none. Empty where Git fails. */
function readAt(commit: string, files: string[], root: string): (string | null)[] {
  // Git reads one name from each line, so a name with a line break is asked for as one that does not exist.
  const names = files.map((file) => `${commit}:./${toSlashes(path.relative(root, file)).replace(/[\r\n]/g, '?')}\n`);
  const output = git(root, ['cat-file', '--batch'], names.join(''));
  if (!output) return [];
  // For each name Git prints `HASH TYPE SIZE`, the contents and a line break, or else the one line `NAME missing`.
  let position = 0;
  return files.map(() => {
    const start = output.indexOf('\n', position) + 1;
    const size = /^[\da-f]+ \w+ (\d+)\n$/.exec(output.toString('utf8', position, start))?.[1];
    position = size === undefined ? start : start + Number(size) + 1;
    return size === undefined ? null : output.toString('utf8', start, position - 1).replace(/^\uFEFF/, '');
  });
}

/** What Git prints, or undefined where it fails. */
export function git(cwd: string, args: string[], input?: string): Buffer | undefined {
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  const { status, stdout } = spawnSync('git', args, { cwd, input, maxBuffer: 1 << 29 });
  return status === 0 ? stdout : undefined;
}
