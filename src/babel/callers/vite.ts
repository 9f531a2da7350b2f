import path from 'node:path';
import { cached } from '../../core/cache/process';
import { toSlashes } from '../../core/files/paths';
import { Snapshot } from '../../core/files/snapshot';
import type { Planner } from '../../core/plan/planner';
import { NODES } from '../../core/resolve/node';
import { planningHost } from '../../core/rewrite/answers';
import type { Compiling, PluginHost } from '../../core/rewrite/plugin-host';
import type { Choices } from '../../core/settings/settings';
import { bundlerPlanner, likelyEnvironments } from './bundler';
import { spyAwarePlannerOf } from './spy-scan';

const STAYS_RUNNING = 'Vite is in watch mode, where it would not transform this file again after a barrel changes';

const CHOOSES_TESTS = 'Vitest is choosing test files by their imports, and has to see each barrel';

/** The command that started this process. Some Babel plugins for Vite do not say who is calling. */
const command = (): string => path.parse(process.argv[1] ?? '').name;

export function isVite({ babel: { caller } }: Compiling): boolean {
  if (/vite/.test(caller?.name ?? '')) return true;
  // Vitest transforms in its main process. A test that calls Babel itself runs in a worker.
  return (!!process.env.VITEST && !process.env.VITEST_WORKER_ID) || command() === 'vite';
}

export const openViteHost = (compiling: Compiling, choices: Choices): PluginHost =>
  planningHost(vitePlanner(compiling, choices), compiling.file);

/** The planner under Vite or Vitest. A `refusal` is the reason why every import must stay. */
function vitePlanner(compiling: Compiling, choices: Choices): Planner {
  const isTest = !!process.env.VITEST;
  const likely = likelyEnvironments(['browser', 'node'], []);
  const refusal = runsOnce() ? findChoiceOfTests() : STAYS_RUNNING;
  if (!isTest) return bundlerPlanner(compiling, choices, likely, { policy: 'babel-in-bundler', refusal });
  // Vitest leaves installed packages to Node, with Node's choice of build and its view of CommonJS.
  const native = { ...compiling, compilation: { ...compiling.compilation, nodeInterop: true } };
  const open = (refusal?: string): Planner =>
    bundlerPlanner(native, choices, [...likely, ...NODES], { policy: 'native-tests', refusal });
  const planner = open(refusal);
  const unresolvedMock = refusal ? undefined : findUnresolvedMock(planner);
  return unresolvedMock ? open(unresolvedMock) : spyAwarePlannerOf(planner.project);
}

/**
 * The refusal for a mocked path that leads nowhere. Vite's own aliases cannot be seen from here, so `vi.mock('@/lib')`
 * may be a mock of any barrel.
 */
function findUnresolvedMock({ mocks, project }: Planner): string | undefined {
  for (const [{ kind, path: request }, file] of mocks.all()) {
    if (kind !== 'missing') continue;
    const where = toSlashes(path.relative(project.settings.root, file));
    return `${where} mocks "${request}", which cannot be resolved and may be any barrel; declare it in the alias option`;
  }
  return undefined;
}

/**
 * The refusal for `vitest related` and `--changed`. They follow the compiled imports, and would not find a barrel that
 * we had taken out.
 */
function findChoiceOfTests(): string | undefined {
  const isChoosing = process.argv.slice(2).some((word) => /^(?:related|--changed(?:=.*)?)$/.test(word));
  return isChoosing || cached('vitest chooses tests', process.cwd(), configurationChoosesTests)
    ? CHOOSES_TESTS
    : undefined;
}

function configurationChoosesTests(): boolean {
  const files = new Snapshot();
  const names = files.list(process.cwd()).map(({ name }) => name);
  const configurations = names.filter((name) => /^vite(?:st)?\..*config\b/.test(name));
  return configurations.some((name) => /\b(?:changed|related)\s*[:,]/.test(files.textOrEmpty(path.resolve(name))));
}

/** Whether this process builds or tests once, by the look of its command line, and so will meet no edit. */
function runsOnce(): boolean {
  const has = (...words: string[]): boolean => process.argv.slice(2).some((word) => words.includes(word));
  // The configuration can turn watching on too, which shows as a file watcher among the process's handles.
  const isWatching = process.getActiveResourcesInfo().some((name) => /FSEvent|StatWatcher/.test(name));
  if (isWatching || has('watch', 'dev', '--watch', '-w', '--ui')) return false;
  if (command() === 'vite') return has('build');
  const isUnattended = !!process.env.CI || !process.stdin.isTTY;
  return command() === 'vitest' && (isUnattended || has('run', '--run', '--no-watch', '--watch=false'));
}
