import type { Module } from '../core/graph/module';
import type { Project } from '../core/graph/project';
import { MockScan, type MockQuestion } from '../core/plan/mock-scan';

/** Has a planner treat some modules as mocked: an import may lead to them, but never past them. */
export class StopAt extends MockScan {
  constructor(
    project: Project,
    private readonly stopsAt: (module: Module) => boolean,
    /** The file to name as the cause. */
    private readonly cause: string,
  ) {
    super(project);
  }

  override whoMocks({ module }: MockQuestion): string | undefined {
    return this.stopsAt(module) ? this.cause : undefined;
  }
}
