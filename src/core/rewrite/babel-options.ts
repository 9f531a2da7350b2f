export interface LoadedPlugin {
  key: string;
  visitor?: object;
  options: Record<string, unknown>;
}

/** Babel's options for one file, once presets have been expanded. */
export interface LoadedOptions {
  plugins: LoadedPlugin[];
  root: string;
  cwd: string;
  envName?: string;
  caller?: { name: string; supportsStaticESM?: boolean } & Record<string, unknown>;
  assumptions?: Record<string, boolean>;
}

/** The project's own @babel/core. The API that a plugin is given has all of its exports. */
export interface RunningBabel {
  version: string;
  loadOptionsSync(options: object): LoadedOptions;
  loadOptionsAsync(options: object): Promise<LoadedOptions | null>;
  loadPartialConfigSync(options: object): { options: object } | null;
  transformAsync(code: string, options: object): Promise<{ code: string } | null>;
}

/** The name of the copy of the plugin that Metro's `withBarrelBoost` adds. */
export const METRO_PLUGIN_NAME = 'barrel-boost/metro';

export function findPlugin({ plugins }: LoadedOptions, name: string): LoadedPlugin | undefined {
  return plugins.find(({ key }) => key.includes(name));
}

export const isBabelConfigName = (name: string): boolean => /^(babel\.config\.|\.babelrc)/.test(name);

/** Whether a value has only plain objects, arrays and primitives in it, and so no function or regular expression. */
export function isJson(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'function';
  return /^\[object (Array|Object)]$/.test(Object.prototype.toString.call(value)) && Object.values(value).every(isJson);
}
