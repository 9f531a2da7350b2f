import { remember } from '../files/remember';

/** The package's only state that outlives a call: what is worth working out once per process, by kind and key. */
const processCache = new Map<string, unknown>();

export const cached = <T>(kind: string, key: string, create: () => T): T =>
  remember(processCache, `${kind}\0${key}`, create) as T;
