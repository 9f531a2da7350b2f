import { cached } from '../../core/cache/process';
import { isInstalled } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { intercept } from './intercept';
import type { Internals, LoadOptions } from './internals';
import { keepScripts } from './scripts';

/** Spares Jest the work on a module's text that it would repeat for each test file. */
export function shareSources(internals: Internals): void {
  skipReads(internals);
  keepScripts(internals);
}

/**
 * Jest reads each module for each test file and hands the text to its transformer, which ignores it while the file's
 * time is the same. Given no text, the transformer reads the file itself if it needs to. Jest's own modules do not pass
 * through the transformer, and cannot change while Jest runs.
 */
function skipReads({ readFile, transformFile }: Internals): void {
  const jestsOwn = cached('sources', '', () => new Map<string, unknown>());
  /** Whether `transformFile` is running for a module that is not Jest's. */
  let isForTransformer = false;
  intercept(...transformFile, (original, file: string, options?: LoadOptions) => {
    if (options?.isInternalModule && isInstalled(file)) return remember(jestsOwn, file, () => original(file, options));
    isForTransformer = !options?.isInternalModule;
    try {
      return original(file, options);
    } finally {
      isForTransformer = false;
    }
  });
  intercept(...readFile, (original, file: string) => (isForTransformer ? undefined : original(file)));
}
