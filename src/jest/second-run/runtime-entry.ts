// What Jest's `runtime` setting names. It asks the runner what kind of run this is, and makes the runtime for that.
import type { GlobalConfig, ProjectConfig } from '../config/jest-api';
import { createPlainRuntime, createWaitingRuntime } from '../runtime/runtime';
import { showAsWritten } from './as-written';
import { Mailbox } from './mailbox';
import { latestTrial, Trial, type Environment } from './trial';

/** Jest calls this with `new`, and gets the object that it returns. */
function Runtime(...args: unknown[]): object {
  // Jest passes (config, environment, resolver, scriptTransformer, cacheFS, coverageOptions, testPath, globalConfig).
  const [config, environment, , scriptTransformer] = args as [ProjectConfig, Environment, unknown, object];
  showAsWritten(scriptTransformer);
  const [testPath, globalConfig] = args.slice(6) as [string, GlobalConfig | undefined];
  const mailbox = Mailbox.of(config, testPath, globalConfig);
  const order = mailbox?.read();
  for (const earlier of latestTrial().values()) earlier.cleanUpBefore(mailbox);
  latestTrial().clear();

  if (globalConfig && order) {
    // A first run may not write snapshots. The test framework is about to read `updateSnapshot` from this same object.
    Reflect.set(globalConfig, 'updateSnapshot', order.kind === 'first' ? 'none' : order.updateSnapshot);
  }
  if (!mailbox || !order?.kind || order.kind === 'plain') return createPlainRuntime(args);
  mailbox.add({ hasStarted: true });
  if (order.kind === 'first') latestTrial().set(mailbox.file, new Trial(environment, mailbox));
  const { watchReads } = require('../selection/watch-reads') as typeof import('../selection/watch-reads');
  const runtime = createWaitingRuntime(args);
  watchReads(config, scriptTransformer);
  return runtime;
}

export = Runtime;
