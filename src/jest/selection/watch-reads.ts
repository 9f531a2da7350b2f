// What a test file depends on besides the modules that it runs. Tests are given Node's own modules, the very objects that
// this process uses, so their functions are watched there. Then a read by an installed package is seen too.
import childProcess from 'node:child_process';
// eslint-disable-next-line @typescript-eslint/no-restricted-imports -- This is the object that tests are given.
import nodeFs from 'node:fs';
import { fileURLToPath } from 'node:url';
import workerThreads from 'node:worker_threads';
import { cached } from '../../core/cache/process';
import type { ProjectConfig } from '../config/jest-api';
import { path } from '../../core/files/builtins';
import { isInside, isInstalled } from '../../core/files/paths';
import { inlinedInto, type Dependencies } from '../../selection/dependencies';
import type { FileRun } from '../runtime/file-run';
import { intercept } from '../runtime/intercept';

/** What the running test file has done so far. */
interface Seen {
  read: Set<string>;
  isOpen?: true;
}

type Note = (seen: Seen, args: unknown[]) => void;

/** Begins to watch for one test file. What its compilers read and start does not count: they run only on a cold cache. */
export function watchReads({ barrelBoost }: ProjectConfig, scriptTransformer: object): void {
  if (barrelBoost?.select === false) return;
  const watcher = cached('reads of a test file', '', install);
  watcher.seen = { read: new Set() };
  intercept(scriptTransformer, 'transform', (original, ...args: unknown[]) => {
    const { seen } = watcher;
    watcher.seen = undefined;
    try {
      return original(...args);
    } finally {
      watcher.seen = seen;
    }
  });
}

/** Ends the watch. Undefined where it is not known what the test file depended on. */
export function dependenciesOf({ config, ran, ranInTests }: FileRun): Dependencies | undefined {
  if (config.barrelBoost?.select === false) return undefined;
  const watcher = cached('reads of a test file', '', install);
  const { seen } = watcher;
  watcher.seen = undefined;
  if (!seen || !ranInTests) return undefined;
  const hasRun = new Set(ranInTests);
  const inlined = [...ran].filter((module) => hasRun.has(module.path)).flatMap(inlinedInto);
  const read = [...seen.read].filter((file) => !isInstalled(file) && !isInside(config.cacheDirectory, file));
  return {
    ran: ranInTests,
    read: [...new Set([...read, ...inlined.filter((file) => !hasRun.has(file))])],
    isOpen: seen.isOpen,
  };
}

/** Wraps Node's functions, once for the process. A proxy keeps their names and properties, which `promisify` needs. */
function install(): { seen?: Seen } {
  const watcher: { seen?: Seen } = {};
  const watch = (holders: object[], names: string, note: Note): void => {
    const tell = (args: unknown[]): void => {
      try {
        if (watcher.seen) note(watcher.seen, args);
      } catch {
        // Node explains what is wrong with the arguments.
      }
    };
    const handler: ProxyHandler<() => unknown> = {
      apply: (original, self, args) => (tell(args), Reflect.apply(original, self, args)),
      construct: (original, args, target) => (tell(args), Reflect.construct(original, args, target)),
    };
    for (const holder of holders) {
      for (const name of names.split(' ').flatMap((one) => [one, `${one}Sync`])) {
        const original: unknown = Reflect.get(holder, name);
        if (typeof original === 'function') Reflect.set(holder, name, new Proxy(original, handler));
      }
    }
  };
  const files = [nodeFs, nodeFs.promises];
  watch(files, 'readFile createReadStream openAsBlob copyFile access exists stat lstat', noteFile);
  watch(files, 'open', noteOpenedFile);
  watch(files, 'readdir opendir', noteFolder);
  watch(files, 'cp glob', noteAnything);
  // Each way to start a process without waiting for it ends in the method `spawn`.
  watch([childProcess, childProcess.ChildProcess.prototype], 'spawn exec execFile', noteAnything);
  watch([workerThreads], 'Worker', noteAnything);
  return watcher;
}

/** Node takes a path as a string, a buffer or a URL. */
function pathOf(given: unknown): string {
  const { href } = given as Partial<URL>;
  return href ? fileURLToPath(href) : path.resolve(String(given));
}

const noteAnything: Note = (seen) => {
  seen.isOpen = true;
};

const noteFile: Note = (seen, [file]) => {
  if (typeof file !== 'number') seen.read.add(pathOf(file));
};

/** Only a call that may create a file has a use for a mode. Node's own `readFileSync` gives one too, as Jest reads a module. */
const noteOpenedFile: Note = (seen, [file, flags, mode]) => {
  if (typeof mode !== 'number' && !/^[wa]/.test(typeof flags === 'string' ? flags : '')) noteFile(seen, [file]);
};

const noteFolder: Note = (seen, [folder, options]) => {
  if ((options as { recursive?: boolean } | undefined)?.recursive) seen.isOpen = true;
  else seen.read.add(pathOf(folder) + path.sep);
};
