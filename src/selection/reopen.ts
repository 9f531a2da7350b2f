import { hash } from '../core/cache/disk';
import { remember } from '../core/files/remember';
import { Snapshot, type Entry } from '../core/files/snapshot';
import { Project } from '../core/graph/project';

/** Another snapshot's files, with other texts for some, and without the `sideEffects` field of any package.json. */
class Overlay extends Snapshot {
  private readonly manifests = new Map<string, unknown>();

  constructor(
    private readonly below: Snapshot,
    private readonly texts: Map<string, string>,
  ) {
    super();
  }

  override entry(file: string): Entry {
    const text = this.texts.get(file);
    if (text === undefined) return this.below.entry(file);
    return { kind: 'file', isLink: false, size: text.length, stamp: `earlier ${hash(text)}` };
  }

  override text(file: string): string {
    return this.texts.get(file) ?? this.below.text(file);
  }

  override json(file: string): unknown {
    return remember(this.manifests, file, () => {
      const json = this.below.json(file);
      return json && typeof json === 'object' && 'sideEffects' in json ? { ...json, sideEffects: undefined } : json;
    });
  }
}

/**
 * A project as selection judges it: by its code alone. `"sideEffects": false` and the options that mark code as pure are
 * promises, and a test may be there to check one. `texts` stand in for those on the disk.
 */
export function reopen(project: Project, texts = new Map<string, string>()): Project {
  const { settings, files, store, resolver } = project;
  const choices = { ...settings.choices, pureBarrels: undefined, pureCalls: undefined };
  return new Project({ ...settings, choices }, new Overlay(files, texts), store, resolver, { tsconfigs: project });
}
