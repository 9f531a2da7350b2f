export { withBarrelBoost } from '../metro/config';
export type { MetroOptions, Options } from '../core/settings/options';
