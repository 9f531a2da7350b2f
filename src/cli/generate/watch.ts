import fs from 'node:fs';

/** An editor saves in several steps, and a checkout changes many files. In milliseconds. */
const SETTLING_TIME = 100;

/** Calls `update` now and after each change in the folders that it returns. It ends only with the process. */
export function watchFolders(update: () => Set<string>): Promise<never> {
  let watchers: fs.FSWatcher[] = [];
  let watched = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  return new Promise((_, reject) => {
    const schedule = (): void => {
      clearTimeout(timer);
      timer = setTimeout(run, SETTLING_TIME);
    };
    const run = (): void => {
      try {
        const folders = update();
        // A folder that was removed and made again needs a new watcher.
        const previous = watchers;
        watchers = [...folders].flatMap((folder) => watch(folder, schedule) ?? []);
        for (const watcher of previous) watcher.close();
        // What happened in a new folder before it was watched would be missed.
        if ([...folders].some((folder) => !watched.has(folder))) schedule();
        watched = folders;
      } catch (error) {
        reject(error);
      }
    };
    run();
  });
}

function watch(folder: string, onChange: () => void): fs.FSWatcher | undefined {
  try {
    return fs.watch(folder, onChange).on('error', onChange);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
