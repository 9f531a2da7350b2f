import { conductOf } from '../../../graph/conduct';
import { oncePerModule, type Module } from '../../../graph/module';
import { closureOf } from '../../../graph/closure';

/** What `vi.useFakeTimers` replaces, besides the clock. */
const TIMERS = /^(?:(?:set|clear)(?:Timeout|Interval|Immediate)|(?:request|cancel)(?:AnimationFrame|IdleCallback))$/;

function seesFakeTimers(module: Module): boolean {
  if (!module.isOwn || module.facts.format !== 'module') return false;
  const { timing, globals } = conductOf(module);
  return timing?.reads === 'the clock' || globals.some((path) => path.some((name) => TIMERS.test(name)));
}

/**
 * The modules behind a barrel that take a timer or read the clock as they load. If one were skipped, an `import()` could
 * load it after `vi.useFakeTimers()`, so it loads when the barrel would have.
 *
 *     const real = setTimeout;
 */
export const modulesToLoadOnTime = oncePerModule((barrel): Module[] =>
  barrel.isOwn ? closureOf(barrel).filter((module) => module !== barrel && seesFakeTimers(module)) : [],
);
