import path from 'node:path';
import { toSlashes } from '../core/files/paths';

/** The file of one of Vite's module ids. `/src/App.vue?vue&type=script` gives `/src/App.vue`, and a virtual id nothing. */
export function fileOf(id: string): string | undefined {
  const bare = id.replace(/\?.*$/s, '');
  return path.isAbsolute(bare) && !bare.includes('\0') ? path.resolve(bare) : undefined;
}

/** The URL that Vite writes in an import of this id. Vitest looks mocks up by it. */
export function urlOf(id: string, root: string): string {
  if (id.startsWith('node:')) return id;
  if (!fileOf(id)) return `/@id/${id.replace('\0', '__x00__')}`;
  const slashed = toSlashes(id);
  return slashed.startsWith(`${root}/`) ? slashed.slice(root.length) : path.posix.join('/@fs/', slashed);
}
