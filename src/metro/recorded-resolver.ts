import type { PremiseKind } from '../core/cache/premises';
import { isInstalled } from '../core/files/paths';
import { remember } from '../core/files/remember';
import type { RequestForm, Resolution, Resolver } from '../core/resolve/resolver';

/** Notes each answer of a resolver, so that a later run can ask again and see whether any has changed. */
export class RecordedResolver implements Resolver {
  /** Without an id, no answer comes from a cache, where it would go unnoted. */
  readonly id = '';
  readonly compile: Resolver['compile'];
  /** Whether a request of an installed file has led to one of the project's own. */
  hasLedOutOfPackages = false;
  /** By importer, form and request, joined by `\0`. */
  private readonly answers = new Map<string, Resolution>();

  readonly observer: PremiseKind = {
    subjects: () => [...this.answers.keys()],
    observe: (subject) => {
      const [importer, form, ...request] = subject.split('\0') as [string, RequestForm, ...string[]];
      const found = this.resolve(request.join('\0'), importer, form);
      return found.kind === 'file' ? found.path : JSON.stringify(found);
    },
  };

  constructor(private readonly inner: Resolver) {
    this.compile = inner.compile?.bind(inner);
  }

  resolve(request: string, importer: string, form: RequestForm): Resolution {
    return remember(this.answers, `${importer}\0${form}\0${request}`, () => {
      const found = this.inner.resolve(request, importer, form);
      this.hasLedOutOfPackages ||= found.kind === 'file' && !isInstalled(found.path) && isInstalled(importer);
      return found;
    });
  }
}
