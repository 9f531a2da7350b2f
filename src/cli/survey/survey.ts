import { Tsconfigs } from '../../core/resolve/tsconfig';
import { FactsStore } from '../../core/facts/store';
import { remember } from '../../core/files/remember';
import { moduleAt, type Module } from '../../core/graph/module';
import { showFrom, type ShowPath } from '../../core/messages/describe';
import { Planner } from '../../core/plan/planner';
import { CONFIG_FLAGS, type Flag, type CommandArguments } from '../command';
import { Configuration, type Setup } from '../project/configuration';
import { Drafts } from '../project/drafts';
import type { ParsedSource } from '../project/source-imports';
import { chooseBarrels, listSources, locate } from '../project/sources';
import type { Progress } from '../terminal';
import { noExclusions, widenExclusions, type Exclusions } from './exclusions';
import { Augmentations } from './augmentations';
import { barrelImportsIn, parseIfNeeded, type BarrelImport } from './barrel-imports';
import { ToolResolvers } from './tool-resolvers';
import { mockEditFor, type MockEdit } from './mocks/mock-edits';
import { SourceMocks } from './mocks/source-mocks';
import type { Objection } from './objections';
import { withPureCallsFlags } from './pure-calls-flag';
import { readAhead } from './read-ahead';
import { SourcePlanner } from './source-planner';
import { SourceProject, sourceSettings, type WorkScope } from './source-project';
import { warningsFor } from './warnings';

/** The barrel imports of some files, and what each should become. `audit` prints it, and `fix` applies it. */
export interface Survey {
  modules: Module[];
  barrelImports: BarrelImport[];
  mockEdits: MockEdit[];
  /** The files that could not be looked into. */
  unread: { file: string; why: string }[];
  /** What the user should know before reading any result. */
  warnings: string[];
}

/** The plans for the files that share one configuration. */
interface PlannedGroup {
  project: SourceProject;
  mocks: SourceMocks;
  modules: Module[];
  barrelImports: BarrelImport[];
  mockEdits: MockEdit[];
}

export const SURVEY_FLAGS: Record<string, Flag> = {
  barrel: { value: 'GLOB', help: 'work only on the imports of these barrels; may be given again' },
  'pure-calls': {
    value: 'FROM[=NAMES]',
    help: 'mark these calls of a package or a file as pure; may be given again',
  },
  'move-mocks': { help: 'also move those mocks of barrels whose move a test could notice' },
  'ignore-computed-mocks': { help: 'take it that a mock call with a computed path names no barrel' },
  'ignore-style-order': { help: 'take it that the order in which style sheets load does not matter' },
  ...CONFIG_FLAGS,
};

/** Surveys the files that a command names. */
export class Surveyor {
  readonly show: ShowPath = showFrom(locate('.'));
  /** By file. Later surveys keep the imports that these blame. */
  readonly objections = new Map<string, Objection>();
  /** By file and draft. */
  private readonly parsed = new Map<string, ParsedSource | undefined>();

  private constructor(
    readonly files: Drafts,
    private readonly scope: Omit<WorkScope, 'files'>,
    private readonly store: FactsStore,
    private readonly groups: Map<Setup, string[]>,
    private readonly progress: Progress,
    private readonly warnings: string[],
  ) {}

  /** Only a report may go on without a Babel configuration that cannot be read: its options may forbid a rewrite. */
  static async open(
    invocation: CommandArguments,
    progress: Progress,
    purpose: 'report' | 'rewrite',
  ): Promise<Surveyor> {
    const files = new Drafts();
    const configuration = Configuration.fromFlags(invocation, files);
    if (purpose === 'report') configuration.warnings = [];
    progress.show('Reading the configuration');
    const sources = listSources(invocation.operands, files, configuration.root);
    const configured = await readAhead(configuration.root, sources, progress, () => configuration.group(sources));
    const groups = new Map<Setup, string[]>();
    for (const [setup, members] of configured) {
      const pureCalls = withPureCallsFlags(setup.choices?.pureCalls, invocation.values('pure-calls'));
      const styles = invocation.has('ignore-style-order') && { ignoreStyleOrder: true };
      groups.set({ ...setup, choices: { ...setup.choices, ...(pureCalls && { pureCalls }), ...styles } }, members);
    }
    const scope = {
      isChosenBarrel: chooseBarrels(invocation.values('barrel'), files, configuration.root),
      ignoresComputedMocks: invocation.has('ignore-computed-mocks'),
      movesInexactMocks: invocation.has('move-mocks'),
    };
    return new Surveyor(
      files,
      scope,
      new FactsStore(configuration.root),
      groups,
      progress,
      configuration.warnings ?? [],
    );
  }

  /** The files as they are with the drafts so far, without any plans. */
  modules(): Module[] {
    return [...this.groups].flatMap(([setup, sources]) => {
      const project = this.openProject(setup, sources, this.openTools(setup), noExclusions());
      return sources.map((file) => moduleAt(project, file));
    });
  }

  /** Looks at the files as they are with the drafts so far. */
  survey(): Survey {
    const groups = [...this.groups].map(([setup, sources]) => this.planGroup(setup, sources));
    this.store.save(true);
    const modules = groups.flatMap((group) => group.modules);
    return {
      modules,
      barrelImports: groups.flatMap(({ barrelImports }) => barrelImports).sort(byPlace),
      mockEdits: groups.flatMap(({ mockEdits }) => mockEdits),
      unread: modules.flatMap(({ path, facts: { problem } }) => (problem ? { file: path, why: problem } : [])),
      warnings: [...this.warnings, ...warningsFor(groups, this.show)],
    };
  }

  private openTools(setup: Setup): ToolResolvers {
    return new ToolResolvers(this.files, setup, new Tsconfigs(this.files));
  }

  private openProject(setup: Setup, sources: string[], tools: ToolResolvers, exclusions: Exclusions): SourceProject {
    const scope = { ...this.scope, files: new Set(sources) };
    return new SourceProject(sourceSettings(setup, this.files), this.files, this.store, tools, scope, exclusions);
  }

  /** Plans in rounds, until no plan counts on a rewrite that will not be made. `Exclusions` says how that comes about. */
  private planGroup(setup: Setup, sources: string[]): PlannedGroup {
    const tools = this.openTools(setup);
    let exclusions = noExclusions();
    for (;;) {
      const project = this.openProject(setup, sources, tools, exclusions);
      const mocks = new SourceMocks(project);
      const sourcePlanner = new SourcePlanner(new Planner(project, mocks, project.naming), project);
      const checks = { augmentations: new Augmentations(project), objections: this.objections };
      const modules = sources.map((file) => moduleAt(project, file));
      const barrelImports = modules.flatMap((module, i) => {
        this.progress.tick(`Planning file ${i + 1} of ${modules.length}`);
        const key = `${module.path}\0${this.files.drafts.get(module.path)?.after}`;
        const source = remember(this.parsed, key, () => parseIfNeeded(module, project));
        return source ? barrelImportsIn(module, source, sourcePlanner, checks) : [];
      });
      const mockEdits: MockEdit[] = [];
      for (const move of mocks.moves()) {
        const mockEdit = mockEditFor(move, barrelImports, mocks, project);
        if (mockEdit) mockEdits.push(mockEdit);
        else sourcePlanner.newExclusions.mocks.add(move.site.id);
      }
      const wider = widenExclusions(exclusions, sourcePlanner.newExclusions);
      if (!wider) return { project, mocks, modules, barrelImports, mockEdits };
      exclusions = wider;
    }
  }
}

function byPlace(a: BarrelImport, b: BarrelImport): number {
  if (a.edge.from === b.edge.from) return a.line - b.line;
  return a.edge.from.path < b.edge.from.path ? -1 : 1;
}
