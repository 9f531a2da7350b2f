import { withoutSpies } from '../../core/files/builtins';
import { debug } from '../../core/messages/debug';
import { noticeFault, noticeOnce } from '../../core/messages/notice';
import { readMarker } from '../marker';
import type { Choices } from '../../core/settings/settings';
import { decidedRuntimes } from '../decided';
import { isSwitchedOff } from '../overrides';
import { cacheDirectoryOf } from '../project';
import { configOf, readInternals, type Internals, type JestRuntime } from './internals';
import type { Attachment } from './open';
import { start } from './start';

/**
 * Makes modules wait in one test file's runtime. It never throws. `findAttachment` gives undefined while the runtime has
 * met no file that the transformer or the plugin compiled; the caller then tries again at the next file.
 */
export function attach(runtime: JestRuntime, findAttachment: (internals: Internals) => Attachment | undefined): void {
  const decided = decidedRuntimes();
  decided.add(runtime);
  if (isSwitchedOff()) return;
  let internals: Internals;
  try {
    internals = readInternals(runtime);
  } catch (error) {
    const message = `tests run with nothing skipped, because this version of Jest is not supported: ${(error as Error).message}.`;
    const config = configOf(runtime);
    return noticeOnce(`${message} Update barrel-boost, or use Jest 29 or 30.`, config && cacheDirectoryOf(config));
  }
  const onFault = (error: unknown): void => {
    debug(() => [`${internals.testPath}: ${(error as Error).stack}`]);
    noticeFault('a test file loads its modules eagerly', error, cacheDirectoryOf(internals.config));
  };
  try {
    const attachment = findAttachment(internals);
    if (attachment) withoutSpies(() => start(runtime, internals, attachment, onFault));
    else decided.delete(runtime);
  } catch (error) {
    onFault(error);
  }
}

/** The options of the plugin or the transformer, if one compiles a file. Jest keeps the compiled file for running it. */
export function choicesIn(file: string, internals: Internals): Choices | undefined {
  try {
    return readMarker(internals.compile(file));
  } catch {
    return undefined; // Jest reports it when it runs the file.
  }
}
