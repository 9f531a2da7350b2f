import fs from 'node:fs';
import path from 'node:path';
import { hash } from '../../core/cache/disk';
import type { ShowPath } from '../../core/messages/describe';
import { Failure } from '../command';
import { currentText, listIntents, temporaryFor } from './recovery';
import { encode } from './source-text';

interface FileChange {
  file: string;
  /** Undefined for a new file. */
  before: string | undefined;
  /** Undefined for a file to delete. */
  after: string | undefined;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const ANY_WRITE_PERMISSION = 0o222;

/** Makes all of the changes in their order, or none. A signal waits until then, and after a kill the next run recovers. */
export function writeAll(changes: FileChange[], show: ShowPath): void {
  if (changes.length === 0) return;
  for (const change of changes) explainingFailure(change, show, () => checkPossible(change, show));
  const staged = changes.map((change, i) => {
    // A link stays a link: the file behind it gets the new text.
    const isEdit = change.before !== undefined && change.after !== undefined;
    const file = isEdit ? fs.realpathSync(change.file) : change.file;
    return { ...change, file, temporary: temporaryFor(file, process.pid, i) };
  });
  const intents = staged.map(({ file, before, after }) => ({
    file,
    before: before === undefined ? undefined : hash(before),
    isDeletion: after === undefined,
  }));

  withSignalsDelayed(() => {
    const [staging, replacing] = listIntents(intents);
    const made: FileChange[] = [];
    try {
      for (const change of staged) explainingFailure(change, show, () => stage(change, change.temporary));
      fs.renameSync(staging, replacing);
      for (const change of staged) {
        const { file, after, temporary } = change;
        explainingFailure(change, show, () => (after === undefined ? fs.rmSync(file) : fs.renameSync(temporary, file)));
        made.push(change);
      }
    } catch (error) {
      for (const { temporary } of staged) if (fs.existsSync(temporary)) fs.rmSync(temporary);
      for (const change of made) restore(change);
      throw error;
    } finally {
      for (const list of [staging, replacing]) fs.rmSync(list, { force: true });
    }
  });
}

function checkPossible({ file, before, after }: FileChange, show: ShowPath): void {
  if (currentText(file) !== before)
    throw new Failure(`${show(file)} changed meanwhile. Nothing was written; run it again.`);
  // A rename would replace a read-only file without a word, and the superuser may write anywhere.
  const isReadOnly = (one: string): boolean => !(fs.statSync(one).mode & ANY_WRITE_PERMISSION);
  if (before !== undefined && isReadOnly(file)) throw new Error('it is read-only');
  if (after !== undefined) return;
  if (isReadOnly(path.dirname(file))) throw new Error('its folder is read-only');
  fs.accessSync(path.dirname(file), fs.constants.W_OK);
}

/** Puts the new text beside the file, with the file's mode and owner. */
function stage({ file, before, after }: FileChange, temporary: string): void {
  if (after === undefined) return;
  fs.writeFileSync(temporary, encode(after), { flag: 'wx' });
  if (before === undefined) return;
  const { mode, uid, gid } = fs.statSync(file);
  fs.chmodSync(temporary, mode);
  if (process.getuid?.() === 0) fs.chownSync(temporary, uid, gid);
}

function restore({ file, before }: FileChange): void {
  if (before === undefined) fs.rmSync(file);
  else fs.writeFileSync(file, encode(before));
}

function explainingFailure({ file, after }: FileChange, show: ShowPath, work: () => void): void {
  try {
    work();
  } catch (error) {
    if (error instanceof Failure) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    const [verb, remedy] =
      after === undefined
        ? ['delete', 'make it and its folder writable, or leave out --prune']
        : ['write', 'make it writable, or leave it out'];
    throw new Failure(`cannot ${verb} ${show(file)} (${code ?? message}). Nothing was written; ${remedy}.`);
  }
}

/** Node calls a signal's listener only between tasks, so having one lets synchronous work run to its end. */
function withSignalsDelayed(work: () => void): void {
  const stopListening = (): void => {
    for (const signal of SIGNALS) process.off(signal, raiseAgain);
  };
  const raiseAgain = (signal: NodeJS.Signals): void => {
    stopListening();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, raiseAgain);
  try {
    work();
  } finally {
    // The event loop must look for signals once before the listener goes.
    setImmediate(() => setImmediate(stopListening));
  }
}
