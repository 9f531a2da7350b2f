import { remember } from '../core/files/remember';
import type { RequestForm, Resolution, Resolver } from '../core/resolve/resolver';

/** One request of one file, and where it led. */
export interface Lookup {
  request: string;
  form: RequestForm;
  found: Resolution;
}

/** Notes each answer of a resolver, so that a later run can ask again and see whether any has changed. */
export class RecordedResolver implements Resolver {
  /** Without an id, no answer comes from a cache, where it would go unnoted. */
  readonly id = '';
  readonly compile: Resolver['compile'];
  /** By importer, and then by form and request. */
  readonly lookups = new Map<string, Map<string, Lookup>>();

  constructor(private readonly inner: Resolver) {
    this.compile = inner.compile?.bind(inner);
  }

  resolve(request: string, importer: string, form: RequestForm): Resolution {
    const known = remember(this.lookups, importer, () => new Map<string, Lookup>());
    const lookUp = (): Lookup => ({ request, form, found: this.inner.resolve(request, importer, form) });
    return remember(known, `${form} ${request}`, lookUp).found;
  }
}
