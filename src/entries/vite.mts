import { createRequire } from 'node:module';
import type entry from './vite.js';

// Vite bundles a configuration with all that it imports by a path, and the plugin needs its files where they are.
const barrelBoost = createRequire(import.meta.url)('./vite.js') as typeof entry;

export type Options = entry.Options;
export default barrelBoost;
