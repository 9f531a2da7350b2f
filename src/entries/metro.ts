export { withBarrelBoost } from '../hosts/metro/config';
export type { Options } from '../settings/options';
