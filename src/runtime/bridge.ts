import type { Planner } from '../plan/planner';
import { watchJestObject } from './jest-object';
import type { Exports, JestObject, SandboxModule, SandboxRequire } from './jest-types';
import { Sandbox } from './sandbox';

/** Finds the planner for a test file that is starting, from what the prologue of its first module says. */
export type OpenProject = (project: string, file: string) => Planner | undefined;

/** How the reporter, `verify` and DEBUG take part in a run. */
export interface Supervision {
  /** Makes the observer of a test file that is starting. */
  observe(sandbox: Sandbox): Sandbox['observer'];
  /** Whether an import must run as written. */
  keeps(file: string, source: string): boolean;
}

/** What a transformed module's prologue calls. */
export class Bridge {
  private readonly sandboxes = new WeakMap<object, Sandbox | undefined>();
  /** The `require` functions of our making, and the jest objects that are watched. */
  private readonly known = new WeakSet<object>();

  constructor(
    private readonly openProject: OpenProject,
    private readonly supervision?: Supervision,
  ) {}

  /** Returns the module's new `require`, or undefined where it should keep its own. */
  connect(
    plain: SandboxRequire,
    module: SandboxModule,
    global: typeof globalThis,
    project: string,
    usesJest: boolean,
  ): unknown {
    if (this.known.has(plain)) return plain;
    if (!this.sandboxes.has(global)) this.sandboxes.set(global, this.openSandbox(plain, module, global, project));
    const sandbox = this.sandboxes.get(global);
    if (!sandbox) return undefined;

    const from = sandbox.planner.project.module(module.filename);
    if (!sandbox.mocked.has(from)) sandbox.registry().order.noteStart(from, module);
    if (usesJest) {
      const { jest } = plain('@jest/globals') as { jest: JestObject };
      if (!this.known.has(jest)) watchJestObject(sandbox, jest, from, plain);
      this.known.add(jest);
      sandbox.mocked.noteReporter(module.filename);
    }

    const boosted = (request: unknown, names?: unknown): unknown => {
      const run = (): unknown => plain(request as string);
      if (typeof request !== 'string' || request === '@jest/globals') return run();
      // `paths.map(require)` passes an index.
      const used = Array.isArray(names) && !this.supervision?.keeps(from.path, request) ? names : undefined;
      return sandbox.require(from.edgeTo(request, 'require'), used, plain, run);
    };
    Object.assign(boosted, plain, {
      spread: (target: Exports, ...sources: unknown[]) => sandbox.lazyObjects.spread(target, sources),
    });
    Object.defineProperty(boosted, 'main', { enumerable: true, get: () => plain.main });
    this.known.add(boosted);
    return boosted;
  }

  private openSandbox(
    plain: SandboxRequire,
    module: SandboxModule,
    global: typeof globalThis,
    project: string,
  ): Sandbox | undefined {
    try {
      const planner = this.openProject(project, module.filename);
      const sandbox = planner && new Sandbox(planner, global, plain);
      if (sandbox) sandbox.observer = this.supervision?.observe(sandbox);
      return sandbox;
    } catch {
      return undefined; // Whatever this loader is, every import works as written.
    }
  }
}
