// What a process remembers from one test file to the next. The runner imports this, so it must stay cheap to load.
import { cached } from '../core/cache/process';
import type { ProjectConfig } from './config/jest-api';
import { remember } from '../core/files/remember';

/** The runtimes of test files that we have attached to, or have decided to leave alone. */
export const decidedRuntimes = (): WeakSet<object> => cached('decided runtimes', '', () => new WeakSet());

/** What this process has done for the coverage of one project, in one run of Jest. */
interface Covered {
  /** From a file to whether Jest counts it. */
  counted: Map<string, boolean>;
  /** The modules whose top level has been counted, as `CoverageDemand` names them. */
  covered: Set<string>;
  testPaths: Set<string>;
}

const coveredByProject = (): Map<string, Covered> => cached('covered', '', () => new Map());

/**
 * Forgets the coverage of the last run. A worker lives for one run, but Jest's main process may see many: in watch mode, or
 * where a script calls `runCLI`.
 */
export function beginRun(): void {
  coveredByProject().clear();
}

/** Notes that a test file has run in this process, and returns what its project has covered so far in this run of Jest. */
export function registerForCoverage({ id, rootDir }: ProjectConfig, testPath: string): Covered {
  const projects = coveredByProject();
  const key = id ?? rootDir;
  // Without our runner nobody calls `beginRun`. A test file that comes again then shows that another run has begun.
  if (projects.get(key)?.testPaths.has(testPath)) projects.delete(key);
  const project = remember(projects, key, (): Covered => ({
    counted: new Map(),
    covered: new Set(),
    testPaths: new Set(),
  }));
  project.testPaths.add(testPath);
  return project;
}
