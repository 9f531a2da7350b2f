export { withBarrelBoost } from '../jest/wrapper';
export type { JestOptions as Options } from '../core/settings/options';
