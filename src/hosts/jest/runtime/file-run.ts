import type { GlobalConfig, ProjectConfig } from '../../../config/jest/jest-api';
import { closureOf } from '../../../graph/closure';
import type { Edge, Module } from '../../../graph/module';
import type { Project } from '../../../graph/project';
import { showFrom } from '../../../messages/describe';
import type { Mocks } from '../../../waiting/host';

/** What happened in one test file. It is made as the file's runtime is torn down, in the process that ran it. */
export interface FileRun {
  testPath: string;
  config: ProjectConfig;
  /** Absent on Jest 29.0 and 29.1, and under the transformer and the plugin. */
  globalConfig?: GlobalConfig;
  project: Project;
  /** A sentence for each module that threw as it loaded late. With any, the result may not be plain Jest's. */
  lateErrors: string[];
  /** False where nothing waited, so that the run was plain Jest's. */
  hasWaited: boolean;
  /** Every module that began to run, installed ones too. */
  ran: ReadonlySet<Module>;
  /** Those of `ran` that ran only after the tests: for coverage, or because they have changed. */
  ranForCoverage: ReadonlySet<Module>;
  /** The project's own files that had run when the tests were done. Undefined after an error of ours. */
  ranInTests?: string[];
  /** The modules that plain Jest would have loaded, and that never ran. A package counts as its entry. */
  waited(): Module[];
  /** The paths that were mocked when the file ended. */
  mocked: string[];
  /** In our own code, and in compiling and running modules. */
  seconds: { own: number; loading: number };
}

export function describeLateErrors(errors: Map<unknown, Module>): string[] {
  return [...errors].map(([error, { project, path }]) => {
    const [message] = String((error as Partial<Error> | undefined)?.message ?? error).split('\n');
    return `${showFrom(project.settings.root)(path)} threw as it loaded late: ${message}`;
  });
}

export function findWaited(edges: Iterable<Edge>, ran: ReadonlySet<Module>, mocks: Mocks): Module[] {
  const seen = new Set<Module>();
  const enters = (module: Module): boolean => module.isOwn && !ran.has(module) && !mocks.of(module)?.isWritten;
  const reached = [...edges].flatMap(({ target }) => closureOf(target, enters, seen));
  return reached.filter((module) => !ran.has(module) && !mocks.of(module));
}
