import { closureOf } from '../../core/graph/closure';
import { conductOf } from '../../core/graph/conduct';
import { moduleAt, oncePerModule, type Module } from '../../core/graph/module';

const mentionsViteEnvironment = ({ path, project }: Module): boolean =>
  project.store.search(path, 'import.meta.env', project.files, (text) => /\bimport\.meta\.env\b/.test(text));

/** What `vi.useFakeTimers` replaces, besides the clock. */
const TIMERS = /^(?:(?:set|clear)(?:Timeout|Interval|Immediate)|(?:request|cancel)(?:AnimationFrame|IdleCallback))$/;

/** A plain call of a global function, such as `__('Title')`, is only unknown, like any call that cannot be followed. */
function isStubbable([name = '', ...members]: string[], { path, project }: Module): boolean {
  if (name === 'console' || TIMERS.test(name) || members.length > 0) return name !== 'console';
  const called = project.store.search(path, 'called names', project.files, (text) => [
    ...new Set(text.match(/(?<![\w$.])[\w$]+(?=\()/g)),
  ]);
  return !called.includes(name);
}

/** Whether a module reads, as it loads, something that a test can replace: the clock, the environment or a global. */
const seesStubs = oncePerModule((module): boolean => {
  if (!module.isOwn || module.facts.format !== 'module' || !module.facts.runsCode) return false;
  const { timing, globals, runs } = conductOf(module);
  if (timing?.reads === 'the clock' || globals.some((path) => isStubbable(path, module))) return true;
  return [module, ...runs.map((file) => moduleAt(module.project, file))].some(mentionsViteEnvironment);
});

const findBehind = (barrel: Module, mocked: Module[]): Module[] =>
  closureOf(barrel, (module) => module.isOwn && !mocked.includes(module)).filter(
    (module) => module !== barrel && !mocked.includes(module) && seesStubs(module),
  );

const withoutMocks = oncePerModule((barrel) => findBehind(barrel, []));

/**
 * The modules behind a barrel that must load when the barrel would have, since a later `import()` could load them after
 * `vi.useFakeTimers()` or `vi.stubEnv()`. What only a mocked module imports never loaded, and is left out.
 *
 *     const real = setTimeout;
 *     export const region = import.meta.env.REGION;
 */
export function modulesToLoadOnTime(barrel: Module, mocked: Module[]): Module[] {
  const all = barrel.isOwn ? withoutMocks(barrel) : [];
  return all.length > 0 && mocked.length > 0 ? findBehind(barrel, mocked) : all;
}
