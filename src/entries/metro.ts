export { withBarrelBoost } from '../hosts/metro/config';
export type { MetroOptions, Options } from '../settings/options';
