import type { Snapshot } from '../core/files/snapshot';
import { MISSING, type RequestForm, type Resolution, type Resolver } from '../core/resolve/resolver';

export type ResolveDependency = (from: string, dependency: { name: string; data: object }) => { filePath: string };

/** Asks the running Metro, for one platform. So `resolveRequest` counts, and whatever a framework adds to it. */
export class MetroResolver implements Resolver {
  /** A `resolveRequest` can change in ways that no key shows. */
  readonly id = '';

  constructor(
    private readonly files: Snapshot,
    private readonly resolveDependency: ResolveDependency,
  ) {}

  resolve(name: string, importer: string, form: RequestForm): Resolution {
    const data = { key: name, asyncType: null, isESMImport: form === 'import', locs: [] };
    try {
      const { filePath } = this.resolveDependency(importer, { name, data });
      // A virtual module has a path, but is not on disk.
      return this.files.isFile(filePath) ? { kind: 'file', path: filePath } : { kind: 'external', id: filePath };
    } catch {
      return MISSING;
    }
  }
}
