import { isBuiltin } from 'node:module';

export type Resolution =
  | { kind: 'file'; path: string }
  /** It loads, but not from a file that we can name: a built-in, a manual mock, a choice made at run time. */
  | { kind: 'external'; id: string }
  | { kind: 'missing' };

/** The syntax that asks, which selects the `import` or `require` condition. */
export type RequestForm = 'import' | 'require';

/** A host's rules for finding modules. */
export interface Resolver {
  /** Differs between resolvers that could answer a relative request differently. Without one, no answer is stored. */
  readonly id: string;
  /** Its answers depend on nothing but its `id` and the snapshot, so they hold in a later process too. */
  readonly isReproducible?: boolean;
  /** The request as it stands once the importer is compiled, where a Babel plugin changes it. */
  compile?(request: string, importer: string): string;
  resolve(request: string, importer: string, form: RequestForm): Resolution;
}

export const MISSING: Resolution = { kind: 'missing' };

/** One answer from those of several environments, any of which the code may run in. */
export function agreeOn(paths: (string | undefined)[]): Resolution {
  const [first] = paths;
  // People are shown such an id up to its first null.
  if (paths.some((other) => other !== first))
    return { kind: 'external', id: [paths.find(Boolean), ...paths].join('\0') };
  return first === undefined ? MISSING : { kind: 'file', path: first };
}

/** One of Node's own modules, by one name with or without `node:`. */
export function asBuiltin(request: string): Resolution | undefined {
  return isBuiltin(request) ? { kind: 'external', id: request.replace(/^(node:)?/, 'node:') } : undefined;
}
