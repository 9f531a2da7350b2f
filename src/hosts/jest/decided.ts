import { cached } from '../../cache/process';

/** The runtimes for which it has been decided whether modules wait. */
export const decidedRuntimes = (): WeakSet<object> => cached('decided runtimes', '', () => new WeakSet());
