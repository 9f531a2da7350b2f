import { crawl } from '../../core/files/crawl';
import { isCode } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { moduleAt, type Module } from '../../core/graph/module';
import type { Project } from '../../core/graph/project';
import { MockScan, type MockQuestion } from '../../core/plan/mock-scan';
import { Planner } from '../../core/plan/planner';

/**
 * Under Vitest a spy replaces a name on the barrel's own object, where a direct import would not see it.
 *
 *     import * as lib from './lib';
 *     vi.spyOn(lib, 'add');
 *
 * So a module that a file with spies takes as a whole counts as mocked.
 */
class SpyScan extends MockScan {
  /** From a module to a file that may spy on it. */
  private spied?: Map<Module, string>;

  override whoMocks(question: MockQuestion): string | undefined {
    this.spied ??= this.findSpied();
    return super.whoMocks(question) ?? this.spied.get(question.module);
  }

  private findSpied(): Map<Module, string> {
    const { project } = this;
    const spied = new Map<Module, string>();
    for (const file of crawl(project.files, [project.settings.root])) {
      if (!isCode(file) || !project.store.search(file, 'spies', project.files, (text) => /\bspyOn\b/.test(text)))
        continue;
      const importer = moduleAt(project, file);
      const { requests, later = [] } = importer.facts;
      const whole = requests.filter(({ names, isBare }) => !names && !isBare).map(({ source }) => source);
      for (const source of [...whole, ...later])
        if (source !== null) spied.set(importer.edgeTo(source, 'import').target, file);
    }
    return spied;
  }
}

const planners = new WeakMap<Project, Planner>();

export const spyAwarePlannerOf = (project: Project): Planner =>
  remember(planners, project, () => new Planner(project, new SpyScan(project)));
