import { withoutSpies } from '../../../files/builtins';
import { debug, isDebugging } from '../../../messages/debug';
import { noticeFault, noticeOnce } from '../../../messages/notice';
import { readMarker } from '../../../rewrite/marker';
import type { Choices } from '../../../settings/settings';
import { decidedRuntimes } from '../decided';
import { currentOverrides, isSwitchedOff, RECORD_VARIABLE } from '../overrides';
import { cacheDirectoryOf } from '../project';
import { readInternals, type Internals, type JestRuntime } from './internals';
import { Loader } from './loader';
import { openProject, type Attachment } from './open';
import { Sandbox } from './sandbox';
import { shareSources } from './sources';

/** Makes modules wait in one test file's runtime, unless `decide` cannot tell yet how. It never throws. */
export function attach(runtime: JestRuntime, decide: (internals: Internals) => Attachment | undefined): void {
  const decided = decidedRuntimes().add(runtime);
  if (isSwitchedOff()) return;
  let internals: Internals;
  try {
    internals = readInternals(runtime);
  } catch (error) {
    const message = `tests run with nothing skipped, as this Jest is not as expected: ${(error as Error).message}.`;
    return noticeOnce(
      `${message} Update barrel-boost, or use Jest 29 or 30.`,
      runtime._config && cacheDirectoryOf(runtime._config),
    );
  }
  const onFault = (error: unknown): void => {
    debug(() => [`${runtime._testPath}: ${(error as Error).stack}`]);
    noticeFault('a test file loads its modules at once', error, cacheDirectoryOf(runtime._config));
  };
  try {
    const attachment = decide(internals);
    if (attachment) withoutSpies(() => start(runtime, internals, attachment, onFault));
    else decided.delete(runtime);
  } catch (error) {
    onFault(error);
  }
}

function start(
  runtime: JestRuntime,
  internals: Internals,
  attachment: Attachment,
  onFault: (error: unknown) => void,
): void {
  const { project, shortcuts, close } = openProject(runtime, internals, attachment);
  const sandbox = new Sandbox(runtime, internals, project, shortcuts);
  const loader = new Loader(sandbox, { onFault, onEnd: close });
  if (isDebugging() || process.env[RECORD_VARIABLE] || currentOverrides()) {
    const { supervise } = require('../reporter/supervise') as typeof import('../reporter/supervise');
    loader.observer = supervise(sandbox);
  }
  loader.install(runtime, internals);
  shareSources(internals);
}

/** The options of the plugin or the transformer, if one compiles a file. Jest keeps the compiled file for running it. */
export function choicesIn(file: string, internals: Internals): Choices | undefined {
  try {
    return readMarker(internals.compile(file));
  } catch {
    return undefined; // Jest reports it when it runs the file.
  }
}
