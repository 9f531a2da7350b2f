// Which stored conclusions a change has made wrong. There are three sizes of change:
//
//     a file of the project's is edited          the answers about it, and about the files that import it
//     one comes or goes                          all answers about the project's files, as any path may lead elsewhere
//     a package or a JSON file changes           all answers
import type { Journal } from '../cache/journal';
import { splitKey, withImporters, type ChangedPremise } from '../cache/premises';
import { path } from '../files/builtins';
import { isCode, isInstalled, isStyleSheet } from '../files/paths';

/** The key that says that the answers about `importer` rest on `target`. */
export const importKey = (importer: string, target: string): string => `import ${importer}\0${target}`;

const isOwn = (fileOrFolder: string): boolean => !isInstalled(fileOrFolder + path.sep);
const isStampOfFile = (stamp: string): boolean => stamp !== 'none' && !stamp.startsWith('directory');

function sizeOf({ kind, subject, before, now }: ChangedPremise): 'edit' | 'move' | 'everything' {
  // patch-package keeps its changes to packages in a folder named `patches`.
  if (kind === 'compiled' || !before || !isOwn(subject) || path.basename(subject) === 'patches') return 'everything';
  if (kind === 'listing') return 'move';
  if (!isCode(subject) && !isStyleSheet(subject)) return 'everything';
  return isStampOfFile(before) && isStampOfFile(now) ? 'edit' : 'move';
}

/** The keys of the answers in a journal that may be wrong now, or `all`. */
export function findOutdated(journal: Journal, changed: ChangedPremise[]): string[] | 'all' {
  if (changed.length === 0) return [];
  const sizes = new Set(changed.map(sizeOf));
  if (sizes.has('everything')) return 'all';
  const hasMoved = sizes.has('move');
  const entries = [...journal.keys()].map((key) => {
    const [kind, rest] = splitKey(key);
    const [subject = '', detail = ''] = rest.split('\0');
    return { key, kind, subject, detail };
  });
  const reached = withImporters(
    changed.filter(({ kind }) => kind === 'stamp').map(({ subject }) => subject),
    entries.filter(({ kind }) => kind === 'import').map(({ subject, detail }) => [subject, detail]),
  );
  // `moduleNameMapper` can make a package run a file of the project's, and imports between packages are not noted.
  if ([...reached].some(isInstalled)) return 'all';

  const isOutdated = ({ key, kind, subject }: (typeof entries)[number]): boolean => {
    if (kind === 'resolution')
      return hasMoved && (isOwn(subject) || !isInstalled(journal.get<{ path?: string }>(key)?.path ?? ''));
    if ((kind !== 'orderFree' && kind !== 'starPath') || !isOwn(subject)) return false;
    // Imports are noted only below a barrel that is free of order, so any edit may have changed another barrel.
    return hasMoved || reached.has(subject) || !journal.has(`orderFree ${subject}`);
  };
  return entries.filter(isOutdated).map(({ key }) => key);
}
