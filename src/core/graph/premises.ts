import { hash } from '../cache/disk';
import type { Journal } from '../cache/journal';
import { path } from '../files/builtins';
import { isCode, isInstalled, isStyleSheet } from '../files/paths';
import { addTo } from '../files/remember';
import { namesOf, type Snapshot } from '../files/snapshot';
import type { CompiledFacts } from './compiled';

/** The kinds of premise: a path's stamp, a folder's names, and the requests of a file's compiled code. */
type Kind = 'stamp' | 'listing' | 'compiled';

/** What has changed since the answers were worked out. */
interface Changes {
  /** The project's own code files that have another text. */
  edited: string[];
  /** A file of the project's own has come or gone, so any of its requests may lead elsewhere. */
  hasMoved: boolean;
  /** A package, a package.json or the like has changed. */
  isEverything: boolean;
}

/**
 * An unchanged file compiles otherwise only if the compiler has changed, and that shows in any few files. Compiling every
 * file with a decorator before the first test would take longer than a test file.
 */
const COMPILED_SAMPLES = 8;

export const importKey = (importer: string, target: string): string => `import ${importer}\0${target}`;

/** `conduct /a/b.js` gives `conduct`, `/a/b.js`; `import /a.js\0/b.js` gives `import`, `/a.js`, `/b.js`. */
function parseKey(key: string): { kind: string; subject: string; rest: string } {
  const [space, end] = [key.indexOf(' '), key.indexOf('\0')];
  const subject = key.slice(space + 1, end < 0 ? undefined : end);
  return { kind: key.slice(0, space), subject, rest: end < 0 ? '' : key.slice(end + 1) };
}

const isPremise = (kind: string): kind is Kind => kind === 'stamp' || kind === 'listing' || kind === 'compiled';

/** What stored conclusions rest on: all that was seen of the disk and of the compiler before they were written. */
export class Premises {
  /** How many of each kind have been written. */
  private readonly written = { stamp: 0, listing: 0, compiled: 0 };

  constructor(
    private readonly files: Snapshot,
    private readonly compiled: CompiledFacts,
  ) {}

  /** Adds what has been seen since the last time. False where a file is too fresh to have a stamp. */
  writeTo(journal: Journal): boolean {
    const { files, compiled, written } = this;
    const subjects = {
      stamp: files.asked.paths,
      listing: files.asked.folders,
      compiled: [...compiled.consulted.keys()],
    };
    for (const kind of ['stamp', 'listing', 'compiled'] as const) {
      for (const subject of subjects[kind].slice(written[kind])) {
        const value = this.valueOf(kind, subject);
        if (!value) return false;
        if (journal.get(`${kind} ${subject}`) !== value) journal.set(`${kind} ${subject}`, value);
        written[kind]++;
      }
    }
    return true;
  }

  /** Whether a line that has just been read fits what this process sees. */
  agreesWith(journal: Journal, key: string): boolean {
    const { kind, subject } = parseKey(key);
    if (!isPremise(kind)) return true;
    const stored = journal.get<string>(key);
    if (kind !== 'compiled') return stored === this.valueOf(kind, subject);
    // The other process runs the same compiler.
    if (stored && !this.compiled.consulted.has(subject)) this.compiled.consulted.set(subject, stored);
    return stored === this.compiled.consulted.get(subject);
  }

  /** Removes each answer whose premises no longer hold, and then brings the premises up to date. */
  removeOutdated(journal: Journal): void {
    const keys = [...journal.keys()];
    const changed = this.findChanged(journal, keys);
    const changes = classify(changed, journal);
    if (changes.isEverything || journal.hasLostRemoval) {
      this.compiled.consulted.clear();
      return journal.clear();
    }
    if (changed.size === 0) return;
    for (const key of findOutdated(journal, keys, changes)) journal.set(key, undefined);
    for (const [key, value] of changed) journal.set(key, value || 'too fresh');
  }

  /** From the key of each premise that no longer holds to what is so now. */
  private findChanged(journal: Journal, keys: string[]): Map<string, string> {
    const changed = new Map<string, string>();
    const compiledFiles: string[] = [];
    for (const key of keys) {
      const { kind, subject } = parseKey(key);
      if (kind === 'compiled') compiledFiles.push(subject);
      if (kind !== 'stamp' && kind !== 'listing') continue;
      const value = this.valueOf(kind, subject);
      if (journal.get(key) !== value) changed.set(key, value);
    }
    const step = Math.ceil(compiledFiles.length / COMPILED_SAMPLES);
    compiledFiles.forEach((file, index) => {
      const stored = journal.get<string>(`compiled ${file}`);
      const isChecked = !stored || index % step === 0 || changed.has(`stamp ${file}`);
      const digest = isChecked ? this.compiled.digestOf(file) : stored;
      this.compiled.consulted.set(file, digest);
      if (digest !== stored) changed.set(`compiled ${file}`, digest);
    });
    return changed;
  }

  private valueOf(kind: Kind, subject: string): string {
    if (kind === 'stamp') return this.files.entry(subject).stamp;
    return kind === 'listing' ? hash(namesOf(this.files.list(subject))) : (this.compiled.consulted.get(subject) ?? '');
  }
}

function classify(changed: Map<string, string>, journal: Journal): Changes {
  const changes: Changes = { edited: [], hasMoved: false, isEverything: false };
  const isOfFile = (stamp: string): boolean => stamp !== 'none' && !stamp.startsWith('directory');
  for (const [key, now] of changed) {
    const { kind, subject } = parseKey(key);
    const before = journal.get<string>(key);
    const isSource = isCode(subject) || isStyleSheet(subject);
    if (kind === 'compiled') changes.isEverything ||= !changed.has(`stamp ${subject}`);
    else if (!before || isInstalled(subject + path.sep) || path.basename(subject) === 'patches')
      changes.isEverything = true;
    else if (kind === 'listing') changes.hasMoved = true;
    else if (!isSource) changes.isEverything = true;
    else if (isOfFile(before) && isOfFile(now)) changes.edited.push(subject);
    else changes.hasMoved = true;
  }
  return changes;
}

/** The keys of the answers that some changes may have made wrong. */
function findOutdated(journal: Journal, keys: string[], { edited, hasMoved }: Changes): string[] {
  const entries = keys.map((key) => ({ key, ...parseKey(key) }));
  const restsOnEdit = (key: string): boolean =>
    journal.get<{ consulted?: string[] }>(key)?.consulted?.some((file) => edited.includes(file)) ?? true;
  /** The modules whose own code or conduct may be another now. */
  const touched = new Set(edited);
  const importers = new Map<string, string[]>();
  for (const { key, kind, subject, rest } of edited.length > 0 ? entries : []) {
    if (kind === 'import') addTo(importers, rest, subject);
    if (kind === 'conduct' && restsOnEdit(key)) touched.add(subject);
  }
  const leadsToTouched = new Set(touched);
  for (const file of leadsToTouched) for (const importer of importers.get(file) ?? []) leadsToTouched.add(importer);
  // `moduleNameMapper` can make a package import a file of the project's, and imports between packages are not noted.
  const hasTouchedPackage = [...touched].some(isInstalled);

  const isOutdated = ({ key, kind, subject }: (typeof entries)[number]): boolean => {
    if (isPremise(kind) || kind === 'import') return false;
    const isOwn = !isInstalled(subject + path.sep);
    if (kind === 'resolution')
      return hasMoved && (isOwn || !isInstalled(journal.get<{ path?: string }>(key)?.path ?? ''));
    if (isOwn && hasMoved) return true;
    if (kind === 'conduct') return touched.has(subject);
    if (hasTouchedPackage) return true;
    // Imports are noted only below a barrel that is free of order.
    return isOwn && (leadsToTouched.has(subject) || !journal.has(`orderFree ${subject}`));
  };
  return entries.filter(isOutdated).map(({ key }) => key);
}
