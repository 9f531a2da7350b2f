import { moduleAt, type Module } from '../../core/graph/module';
import { isDebugging } from '../../core/messages/debug';
import { showFrom } from '../../core/messages/describe';
import { noticeOnce } from '../../core/messages/notice';
import { Accounts } from '../waiting/accounts';
import { Loader } from '../waiting/loader';
import { Sandbox } from '../waiting/sandbox';
import { currentOverrides, RECORD_VARIABLE } from '../overrides';
import { createCoverageFiller, fillSilently } from './coverage';
import { describeLateErrors, type FileRun } from './file-run';
import { hookRequire, hookRun, hookSpies } from './hooks';
import { intercept } from './intercept';
import type { Internals, JestRuntime } from './internals';
import { LazyMocks } from './lazy-mocks';
import { openProject, type Attachment } from './open';
import { shareSources } from './sources';

/** Puts the parts together for one test file. `onFault` is told of each error of our own. */
export function start(
  runtime: JestRuntime,
  internals: Internals,
  attachment: Attachment,
  onFault: (error: unknown) => void,
): void {
  const { config, testPath } = internals;
  const { globalConfig } = attachment;
  const accounts = new Accounts(!!process.env[RECORD_VARIABLE]);
  const outerAccount = accounts.switchTo('own');
  const { project, shortcuts, close } = openProject(internals, attachment, accounts);
  const sandbox = new Sandbox(runtime, internals, project, accounts, shortcuts);
  const coverage = createCoverageFiller(sandbox);
  const loader = new Loader(sandbox, coverage, onFault);
  if (isDebugging() || process.env[RECORD_VARIABLE] || currentOverrides()) {
    const { supervise } = require('../reporter/supervise') as typeof import('../reporter/supervise');
    loader.observer = supervise(sandbox, testPath);
  }

  const lazyMocks = new LazyMocks(sandbox, loader);
  hookRequire(loader, lazyMocks);
  hookRun(loader);
  hookSpies(sandbox);
  lazyMocks.install();
  shareSources(runtime, internals);
  // The transformer and the plugin attach when a file is running already.
  for (const [file, { loaded }] of internals.registries().modules) {
    if (loaded === false) loader.noteTestCode(moduleAt(project, file));
  }

  /** `loader.ran` only grows, so the modules that ran in the tests are its first. */
  let countInTests = Infinity;
  const finishTests = (): void => {
    if (countInTests !== Infinity) return;
    countInTests = loader.ran.size;
    if (coverage && !loader.hasFailed) loader.guarded(() => fillSilently(coverage, internals));
  };
  intercept(runtime, 'stopCollectingV8Coverage', (original) => {
    finishTests();
    return original();
  });
  // Jest asks for the coverage after every test file, counting or not, unless the file fails to load.
  intercept(runtime, 'getAllCoverageInfoCopy', (original) => {
    finishTests();
    coverage?.commit();
    return original();
  });

  const summarize = (): FileRun => {
    const ownInTests = [...loader.ran].slice(0, countInTests).filter(({ isOwn }) => isOwn);
    return {
      testPath,
      config,
      globalConfig,
      lateErrors: describeLateErrors(loader.lateErrors),
      hasWaited: loader.hasWaited || lazyMocks.hasMadeAny,
      ran: loader.ran,
      ranInTests: loader.hasFailed ? undefined : ownInTests.map(({ path }) => path),
      seconds: { own: accounts.milliseconds.own / 1000, loading: accounts.milliseconds.loading / 1000 },
    };
  };
  intercept(runtime, 'teardown', (original) => {
    loader.guarded(() => noticeMistyped(loader.ran));
    loader.guarded(() => loader.observer?.onEnd());
    loader.guarded(() => attachment.onEnd?.(summarize()));
    loader.guarded(close);
    return original();
  });
  accounts.switchTo(outerAccount);
}

/** Tells the user of each comment that was meant as a directive, and is none. */
function noticeMistyped(modules: Iterable<Module>): void {
  for (const module of modules) {
    const mistyped = module.isOwn ? module.facts.mistyped : undefined;
    if (!mistyped) continue;
    const { describeMistyped } =
      require('../../core/messages/mistakes') as typeof import('../../core/messages/mistakes');
    const { root, cacheDirectory } = module.project.settings;
    noticeOnce(describeMistyped(showFrom(root)(module.path), mistyped), cacheDirectory);
  }
}
