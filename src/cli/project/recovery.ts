// A kill can stop `fix --write` between two files, and half of a rewrite need not work: a test's mock may have moved to a
// module that the code under test does not import yet. So a run lists its changes on disk first, and the next run finishes them.
import fs from 'node:fs';
import path from 'node:path';
import { hash, removeQuietly } from '../../core/cache/disk';
import { Snapshot } from '../../core/files/snapshot';
import { count, type ShowPath } from '../../core/messages/describe';
import { Failure } from '../command';
import { decode } from './source-text';
import { findRoot } from './sources';

/** One file that a run is about to change. */
interface Intent {
  file: string;
  /** A hash of its text when the run read it. Absent for a new file. */
  before?: string;
  isDeletion: boolean;
}

/**
 * The list's name has the process's id, and how far it has come, which one rename changes.
 * - `staging`: new texts are being put in temporary files. No source has changed.
 * - `replacing`: all temporary files are complete, and are being moved into place.
 */
const LIST_NAME = /^\.barrel-boost-(\d+)\.(staging|replacing)$/;

export const temporaryFor = (file: string, pid: number, index: number): string =>
  path.join(path.dirname(file), `.barrel-boost-${pid}-${index}.tmp`);

/** A file's exact text, or undefined where there is no such file. */
export const currentText = (file: string): string | undefined =>
  fs.existsSync(file) ? decode(fs.readFileSync(file)) : undefined;

/** The repository's top comes first, because a later run finds it from any folder. */
function listFolders(): string[] {
  const root = findRoot();
  return [...new Set([new Snapshot().repositoryOf(root) ?? root, root, fs.realpathSync('.')])];
}

/** Writes the list for this run, and returns its two names. It has the first. */
export function listIntents(intents: Intent[]): [staging: string, replacing: string] {
  let code: string | undefined;
  for (const folder of listFolders()) {
    const stem = path.join(folder, `.barrel-boost-${process.pid}`);
    const relative = intents.map((intent) => ({ ...intent, file: path.relative(folder, intent.file) }));
    try {
      fs.writeFileSync(`${stem}.staging`, JSON.stringify(relative));
      return [`${stem}.staging`, `${stem}.replacing`];
    } catch (error) {
      code = (error as NodeJS.ErrnoException).code;
      removeQuietly(`${stem}.staging`);
    }
  }
  throw new Failure(
    `cannot keep a list of the changes in ${process.cwd()} (${code}). Nothing was written; run it in a writable folder.`,
  );
}

/** Undoes or finishes the work of each run that was killed as it wrote. Returns a sentence for each. */
export function recoverKilledRuns(show: ShowPath): string[] {
  const disk = new Snapshot();
  const sentences: string[] = [];
  for (const folder of listFolders()) {
    for (const { name } of disk.list(folder)) {
      const [, pid, phase] = LIST_NAME.exec(name) ?? [];
      if (!pid || isAnotherLiveProcess(Number(pid))) continue;
      const list = path.join(folder, name);
      const intents = readIntents(list, disk);
      sentences.push(phase === 'staging' ? undo(intents, Number(pid)) : finish(intents, Number(pid), show));
      fs.rmSync(list);
    }
  }
  return sentences;
}

function isAnotherLiveProcess(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** A list that was cut short lists nothing, and rightly: its run had made no other file yet. */
function readIntents(list: string, disk: Snapshot): Intent[] {
  const listed = disk.json(list);
  if (!Array.isArray(listed) || !listed.every((intent) => typeof intent?.file === 'string')) return [];
  return (listed as Intent[]).map((intent) => ({ ...intent, file: path.resolve(path.dirname(list), intent.file) }));
}

function undo(intents: Intent[], pid: number): string {
  const left = intents.map(({ file }, i) => temporaryFor(file, pid, i)).filter((file) => fs.existsSync(file));
  for (const temporary of left) fs.rmSync(temporary);
  return `An earlier run was killed before it changed any file. Removed its ${count(left.length, 'temporary file')}.`;
}

function finish(intents: Intent[], pid: number, show: ShowPath): string {
  const pending = intents
    .map((intent, i) => ({ ...intent, temporary: temporaryFor(intent.file, pid, i) }))
    .filter(({ file, temporary, isDeletion }) => fs.existsSync(isDeletion ? file : temporary));
  const edited = pending.filter(({ file, before }) => {
    const text = currentText(file);
    return (text === undefined ? undefined : hash(text)) !== before;
  });
  // An edited file keeps its old imports, and so may need the barrels.
  const toDo = pending.filter((intent) => !edited.includes(intent) && !(intent.isDeletion && edited.length > 0));
  for (const { file, temporary, isDeletion } of toDo) {
    if (isDeletion) fs.rmSync(file);
    else fs.renameSync(temporary, file);
  }
  for (const { temporary } of edited) fs.rmSync(temporary, { force: true });
  const finished = `An earlier run was killed as it wrote. Finished its work on ${count(toDo.length, 'file')}.`;
  if (edited.length === 0) return finished;
  const names = edited.map(({ file }) => show(file)).join(', ');
  return `${finished} Left ${names}, edited since then, and deleted nothing more.`;
}
