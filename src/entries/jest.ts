export { withBarrelBoost } from '../hosts/jest/wrapper';
export type { JestOptions as Options } from '../settings/options';
