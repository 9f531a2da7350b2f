// How to tell whether a stored answer still holds. It is stored with its *premises*: all that had been observed when it
// was worked out, as pairs of a key and a value. A later run observes the same things again, and compares.
//
//     'stamp /app/lib/a.js'    the file's size and times
//     'listing /app/lib'       a hash of the folder's names
import { addTo } from '../files/remember';
import { namesOf, type Snapshot } from '../files/snapshot';
import { hash } from './disk';

export type Premise = [key: string, value: string];

/** One kind of thing that answers rest on. */
export interface PremiseKind {
  /** What has been observed so far. The list only grows. */
  subjects(): string[];
  /** What is so now. It is empty for a file that is too fresh to be known again. */
  observe(subject: string): string;
}

/** A premise that no longer holds. */
export interface ChangedPremise {
  kind: string;
  subject: string;
  /** Undefined where the stored value is damaged. */
  before: string | undefined;
  now: string;
}

/** `stamp /a.js` gives `stamp` and `/a.js`. */
export function splitKey(key: string): [kind: string, subject: string] {
  const space = key.indexOf(' ');
  return [key.slice(0, space), key.slice(space + 1)];
}

export class Premises {
  private readonly observers: Map<string, PremiseKind>;
  /** How many of each observer's subjects `takeNew` has returned. */
  private readonly taken = new Map<string, number>();

  /** `others` are the kinds of premise beside stamps and listings. */
  constructor(files: Snapshot, others: Record<string, PremiseKind>) {
    const stamp: PremiseKind = { subjects: () => files.asked.paths, observe: (file) => files.entry(file).stamp };
    const listing: PremiseKind = {
      subjects: () => files.asked.folders,
      observe: (folder) => hash(namesOf(files.list(folder))),
    };
    this.observers = new Map(Object.entries({ stamp, listing, ...others }));
  }

  /** What has been observed since the last call. Undefined where a file is too fresh, and nothing may be stored. */
  takeNew(): Premise[] | undefined {
    const premises: Premise[] = [];
    for (const [kind, { subjects, observe }] of this.observers) {
      const all = subjects();
      for (const subject of all.slice(this.taken.get(kind))) premises.push([`${kind} ${subject}`, observe(subject)]);
      this.taken.set(kind, all.length);
    }
    return premises.every(([, value]) => value) ? premises : undefined;
  }

  /** Observes again what some keys name. A key that is no premise's is passed over. */
  findChanged(keys: Iterable<string>, storedAt: (key: string, now: string) => string | undefined): ChangedPremise[] {
    const changed: ChangedPremise[] = [];
    for (const key of keys) {
      const [kind, subject] = splitKey(key);
      const now = this.observers.get(kind)?.observe(subject);
      if (now === undefined) continue;
      const before = storedAt(key, now);
      if (before !== now) changed.push({ kind, subject, before, now });
    }
    return changed;
  }
}

/** Some files, and all that import one of them, however indirectly. Only their answers rest on those files. */
export function withImporters(files: string[], imports: [importer: string, target: string][]): Set<string> {
  const importers = new Map<string, string[]>();
  for (const [importer, target] of files.length > 0 ? imports : []) addTo(importers, target, importer);
  const reached = new Set(files);
  for (const file of reached) for (const importer of importers.get(file) ?? []) reached.add(importer);
  return reached;
}
