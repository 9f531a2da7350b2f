import { policyOf, type PolicyName } from '../../core/settings/policy';
import type { Choices } from '../../core/settings/settings';

export const runsNativeModules = (): boolean => 'SourceTextModule' in require('node:vm');

/** The one place where Jest's policy is chosen. `defer` is true under the wrapper, unless its option says otherwise. */
export function choosePolicy({ mocks }: Choices, isNativeEsm: boolean, defer?: boolean): PolicyName {
  if (isNativeEsm) return 'native-tests';
  if (mocks === 'origin') return 'jest-origin';
  return defer ? 'jest-lazy' : 'jest-lazy-barrels';
}

/** Whether modules are loaded lazily in a project with these options. If not, its imports are rewritten. */
export const doModulesWait = (choices: Choices, isNativeEsm = runsNativeModules()): boolean =>
  !!policyOf(choosePolicy(choices, isNativeEsm)).waits;
