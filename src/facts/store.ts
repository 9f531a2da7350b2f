import path from 'node:path';
import { DiskCache } from '../cache/disk';
import { installedRoot, isCode } from '../files/paths';
import type { Snapshot } from '../files/snapshot';
import { emptyFacts, isBarrel, mayMock, type Facts, type MockCall } from './facts';
import { readRegularBarrel } from './regular-barrel';

/** A syntax tree takes up to a hundred times the memory of its text. Only a barrel is sparse enough to be this large. */
const MAX_BARREL_SIZE = 8_000_000;
const MAX_OTHER_SIZE = 1_500_000;
/** Of an installed package with more known files than this, only the barrels are checked for edits. */
const MAX_CHECKED_FILES = 100;
/** New facts are written once there are this many, so that other workers need not wait for this one to exit. */
const WRITE_BATCH = 50;

const UNREADABLE = 'cannot be read';

/** The facts of the project's own files, or of one installed package. */
interface ShardData {
  /** For a package, it changes with each install and each patch. */
  stamp: string;
  /** From a path, less the shard's root, to its stamp, a bar, and its facts as JSON. Most are never parsed. */
  files: Record<string, string>;
  /** For a package: from a resolver's id, an importer and a relative request, to the file that it leads to. */
  links: Record<string, string>;
}

interface Known {
  stamp: string;
  facts: Facts;
}

class Shard {
  readonly data: ShardData;
  readonly isTrusted: boolean;
  private readonly parsed = new Map<string, Known>();
  private unsaved = 0;
  private saved: number;

  constructor(
    readonly root: string,
    private readonly disk: DiskCache<ShardData>,
    stamp: string,
    isPackage: boolean,
  ) {
    const stored = disk.read(root);
    this.data = stamp && stored?.stamp === stamp ? stored : { stamp, files: {}, links: {} };
    this.saved = Object.keys(this.data.files).length;
    this.isTrusted = isPackage && this.saved > MAX_CHECKED_FILES;
  }

  /** A path's key, which starts with a separator and so is never the name of a member of Object. */
  keyOf(file: string): string {
    return file.startsWith(this.root + path.sep) ? file.slice(this.root.length) : `${path.sep}\0${file}`;
  }

  get(file: string): Known | undefined {
    let known = this.parsed.get(file);
    const text = known ? undefined : this.data.files[this.keyOf(file)];
    if (text) {
      const bar = text.indexOf('|');
      this.parsed.set(file, (known = { stamp: text.slice(0, bar), facts: JSON.parse(text.slice(bar + 1)) as Facts }));
    }
    return known;
  }

  set(file: string, known: Known): void {
    this.parsed.set(file, known);
    this.data.files[this.keyOf(file)] = `${known.stamp}|${JSON.stringify(known.facts)}`;
    this.noteChange();
  }

  noteChange(): void {
    this.unsaved++;
  }

  save(isFinal: boolean): void {
    if (this.unsaved < (isFinal ? 1 : Math.max(WRITE_BATCH, this.saved / 2))) return;
    const { stamp, files, links } = this.data;
    const theirs = this.disk.read(this.root);
    const isCompatible = theirs?.stamp === stamp;
    const merged = isCompatible
      ? { stamp, files: { ...theirs.files, ...files }, links: { ...theirs.links, ...links } }
      : this.data;
    this.disk.write(this.root, merged);
    this.saved += this.unsaved;
    this.unsaved = 0;
  }
}

/** Facts by file, kept in memory and on disk. */
export class FactsStore {
  private readonly shards = new Map<string, Shard>();
  private readonly companions = new Map<string, { save(): void }>();

  constructor(
    private readonly root: string,
    private readonly cacheDirectory: string,
  ) {}

  get(file: string, files: Snapshot): Facts {
    if (!isCode(file)) return emptyFacts('opaque');
    const shard = this.shardOf(file, files);
    const known = shard.isTrusted ? shard.get(file) : undefined;
    return known?.stamp && !isBarrel(known.facts) ? known.facts : this.getChecked(file, files);
  }

  /** As `get`, but the file is always checked for edits. */
  getChecked(file: string, files: Snapshot): Facts {
    if (!isCode(file)) return emptyFacts('opaque');
    const shard = this.shardOf(file, files);
    const known = shard.get(file);
    const { stamp } = files.entry(file);
    if (stamp && known?.stamp === stamp) return known.facts;
    const facts = read(file, files);
    // A file that could not be read may be readable next time, with the same stamp.
    shard.set(file, { stamp: facts.problem?.startsWith(UNREADABLE) ? '' : stamp, facts });
    return facts;
  }

  /** A file's mock calls. A file whose text cannot hold any is not parsed. */
  mockCalls(file: string, files: Snapshot): MockCall[] {
    try {
      return isCode(file) && files.entry(file).size <= MAX_OTHER_SIZE && mayMock(files.text(file))
        ? (this.getChecked(file, files).mocks ?? [])
        : [];
    } catch {
      return []; // What cannot be read cannot run either.
    }
  }

  /** Where a relative request inside a large installed package leads, without asking the disk again. */
  link(importer: string, question: string, files: Snapshot, resolve: () => string | undefined): string | undefined {
    const shard = this.shardOf(importer, files);
    const key = `${shard.keyOf(importer)}\0${question}`;
    const known = shard.data.links[key];
    if (known !== undefined && shard.isTrusted) return shard.root + known;
    const file = resolve();
    if (file?.startsWith(shard.root + path.sep) && known !== shard.keyOf(file)) {
      shard.data.links[key] = shard.keyOf(file);
      shard.noteChange();
    }
    return file;
  }

  /** Writes what has been learnt. Unless it is the last chance, a small gain waits. */
  save(isFinal: boolean): void {
    for (const shard of this.shards.values()) shard.save(isFinal);
    if (isFinal) for (const companion of this.companions.values()) companion.save();
  }

  /** Has something else saved with the final save, in place of whatever had that key. */
  saveAlong(key: string, companion: { save(): void }): void {
    this.companions.set(key, companion);
  }

  /** Makes each installed package be checked again on its next use. */
  forgetPackages(): void {
    this.save(true);
    for (const root of this.shards.keys()) if (root !== '') this.shards.delete(root);
  }

  private shardOf(file: string, files: Snapshot): Shard {
    const packageRoot = installedRoot(file);
    let shard = this.shards.get(packageRoot ?? '');
    if (!shard) {
      shard = packageRoot
        ? openPackage(packageRoot, files)
        : new Shard(this.root, new DiskCache(this.cacheDirectory, 'facts'), 'project', false);
      this.shards.set(packageRoot ?? '', shard);
    }
    return shard;
  }
}

/** A package's facts are kept with the install, so that they are paid for once and go when it goes. */
function openPackage(root: string, files: Snapshot): Shard {
  const installer = root.slice(0, root.indexOf(`${path.sep}node_modules${path.sep}`)) || path.sep;
  const patches = path.join(installer, 'patches');
  const signs = [path.join(root, 'package.json'), ...files.list(patches).map(({ name }) => path.join(patches, name))];
  const stamps = signs.map((file) => files.entry(file).stamp);
  const disk = new DiskCache<ShardData>(path.join(installer, 'node_modules', '.cache', 'barrel-boost'), 'facts');
  return new Shard(root, disk, stamps.includes('') ? '' : stamps.join(), true);
}

function read(file: string, files: Snapshot): Facts {
  const tooLarge: Facts = { ...emptyFacts('broken'), problem: 'is too large to look into' };
  if (files.entry(file).size > MAX_BARREL_SIZE) return tooLarge;
  let text: string;
  try {
    text = files.text(file);
  } catch (error) {
    return { ...emptyFacts('broken'), problem: `${UNREADABLE}: ${(error as NodeJS.ErrnoException).code}` };
  }
  const regular = readRegularBarrel(text);
  if (regular) return regular;
  const hasManyRequests = (): boolean =>
    (text.match(/(?:\bfrom|\brequire\()\s*['"]/g)?.length ?? 0) > text.length / 500;
  if (text.length > MAX_OTHER_SIZE && !hasManyRequests()) return tooLarge;
  // The parser is loaded only on a miss: a warm start does without it.
  const { readFacts } = require('./read') as typeof import('./read');
  return readFacts(text, file);
}
