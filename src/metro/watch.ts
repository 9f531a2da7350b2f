import type { EventEmitter } from 'node:events';
import path from 'node:path';
import type { ChangeEvent } from './metro-types';

export interface FileChanges {
  edited: string[];
  /** Something was added, removed or linked, so any request may now lead elsewhere. */
  mayResolveDifferently: boolean;
}

/**
 * The dev server transforms a file again only when that file changes. So for each of the watcher's events, this reports
 * the files that `applyChanges` returns as changed too. It does so at once, so that no bundle or hot update comes in
 * between.
 */
export function watchFiles(watcher: EventEmitter, applyChanges: (changes: FileChanges) => string[]): void {
  const ours = new WeakSet<ChangeEvent>();
  watcher.on('change', (event: ChangeEvent) => {
    const outdated = ours.has(event) ? [] : applyChanges(readEvent(event));
    if (outdated.length === 0) return;
    const followUp = writeEvent(event, outdated);
    ours.add(followUp);
    watcher.emit('change', followUp);
  });
}

function readEvent({ changes, rootDir = '', eventsQueue }: ChangeEvent): FileChanges {
  if (changes) {
    const modified = [...changes.modifiedFiles];
    const isLink = ([, metadata]: [string, object]): boolean => 'isSymlink' in metadata && !!metadata.isSymlink;
    return {
      edited: modified.map(([file]) => path.resolve(rootDir, file)),
      mayResolveDifferently: [...changes.addedFiles, ...changes.removedFiles].length > 0 || modified.some(isLink),
    };
  }
  return {
    edited: eventsQueue?.map(({ filePath }) => filePath) ?? [],
    mayResolveDifferently: eventsQueue?.some(({ type }) => type !== 'change') ?? true,
  };
}

function writeEvent(cause: ChangeEvent, files: string[]): ChangeEvent {
  const metadata = { type: 'f', isSymlink: false, modifiedTime: Date.now() };
  if (!cause.changes)
    return { ...cause, eventsQueue: files.map((filePath) => ({ filePath, type: 'change', metadata })) };
  const modifiedFiles = files.map((file): [string, object] => [path.relative(cause.rootDir ?? '', file), metadata]);
  const none = { addedFiles: [], removedFiles: [], addedDirectories: [], removedDirectories: [] };
  return { ...cause, changes: { ...none, modifiedFiles } };
}
