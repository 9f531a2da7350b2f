import { cached } from '../../core/cache/process';
import { path } from '../../core/files/builtins';

type Format = (error: Error, frames: NodeJS.CallSite[]) => unknown;

const OUR_FOLDER = path.join(__dirname, '..', '..') + path.sep;

/**
 * Jest leaves its own frames out of the traces that it prints, so that only the user's remain. This does the same for
 * ours, in the sandbox and outside it, where the origin of a `console.warn` is taken. Jest sets its formatter after we
 * attach, and some versions do so for each test file, so call it whenever an outermost module begins.
 */
export function hideOurFrames(global: typeof globalThis): void {
  const ours = cached('trace formatters', '', () => new WeakSet<Format>());
  for (const errors of [Error, global.Error]) {
    const format = errors?.prepareStackTrace as Format | undefined;
    if (typeof format !== 'function' || ours.has(format)) continue;
    const filtered = withoutOurFrames(format);
    ours.add(filtered);
    Reflect.set(errors, 'prepareStackTrace', filtered);
  }
}

const isOurs = (frame: NodeJS.CallSite | undefined): boolean => !!frame?.getFileName()?.startsWith(OUR_FOLDER);

/** An error that begins in our code keeps its frames. */
const withoutOurFrames =
  (format: Format): Format =>
  (error, frames) =>
    format(error, isOurs(frames[0]) ? frames : frames.filter((frame) => !isOurs(frame)));
