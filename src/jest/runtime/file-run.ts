import type { GlobalConfig, ProjectConfig } from '../config/jest-api';
import type { Module } from '../../core/graph/module';
import { showFrom } from '../../core/messages/describe';

/** What happened in one test file. It is made as the file's runtime is torn down, in the process that ran it. */
export interface FileRun {
  testPath: string;
  config: ProjectConfig;
  /** Absent on Jest 29.0 and 29.1, and under the transformer and the plugin. */
  globalConfig?: GlobalConfig;
  /** A sentence for each module that threw when it was loaded lazily. With any, the result may not be plain Jest's. */
  lateErrors: string[];
  /** False where nothing waited, so that the run was plain Jest's. */
  hasWaited: boolean;
  /** Every module that began to run, installed ones too. */
  ran: ReadonlySet<Module>;
  /** The project's own files that had run when the tests were done. Undefined after an internal error. */
  ranInTests?: string[];
  /** In our own code, and in compiling and running modules. */
  seconds: { own: number; loading: number };
}

export function describeLateErrors(errors: Map<unknown, Module>): string[] {
  return [...errors].map(([error, { project, path }]) => {
    const [message] = String((error as Partial<Error> | undefined)?.message ?? error).split('\n');
    return `${showFrom(project.settings.root)(path)} threw when it was loaded lazily: ${message}`;
  });
}
