import type { Choices, Settings } from '../../core/settings/settings';

/** How Jest's modules are kept from loading: they wait at run time, or imports are rewritten, and mocks with them or not. */
export type Engine = Pick<Settings, 'mocks' | 'waits' | 'unknown' | 'idleDirectives'>;

export const runsNativeModules = (): boolean => 'SourceTextModule' in require('node:vm');

/** The engine under which modules wait at run time: all of them, or those behind a barrel. */
export const waiting = (waits: Settings['waits']): Engine => ({
  mocks: 'none',
  waits,
  unknown: 'waits',
  idleDirectives: ['use client', 'use server'],
});

/** The one place where the engine is chosen. `defer` is true under the wrapper, unless its option says otherwise. */
export function chooseEngine({ mocks }: Choices, isNativeEsm: boolean, defer?: boolean): Engine {
  if (isNativeEsm) return { mocks: 'scan', unknown: 'waits' };
  return mocks === 'origin' ? { mocks, unknown: 'waits' } : waiting(defer ? 'all' : 'barrels');
}

/** Whether modules wait in a project with these options, in this process. If not, its imports are rewritten. */
export const doModulesWait = (choices: Choices): boolean => !!chooseEngine(choices, runsNativeModules()).waits;
