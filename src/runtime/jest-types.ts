/** What a module exports. Only the code under test knows more about it. */
export type Exports = Record<string, unknown>;

/** A module in Jest's registry, or a stand-in with the same fields. */
export interface Instance {
  exports: unknown;
  loaded?: boolean;
}

export interface SandboxModule extends Instance {
  filename: string;
}

/** The `require` that Jest gives a module. */
export interface SandboxRequire {
  (request: string): unknown;
  resolve(request: string): string;
  cache: Record<string, Instance | undefined>;
  main?: SandboxModule | null;
}

export type JestMethod = (...args: unknown[]) => unknown;

/** The jest object of one module. */
export type JestObject = Record<string, JestMethod | undefined> & {
  requireActual: JestMethod;
  createMockFromModule: JestMethod;
};

export const isObject = (value: unknown): value is Exports =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);
