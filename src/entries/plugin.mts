import plugin from './plugin.js';

export type Options = plugin.Options;
export type JestConfig = plugin.JestConfig;
export default plugin;
