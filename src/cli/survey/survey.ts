import { Tsconfigs } from '../../config/tsconfig';
import { FactsStore } from '../../facts/store';
import { stringOf } from '../../facts/syntax';
import type { Hop } from '../../graph/export-map';
import { moduleAt, type Edge, type Module } from '../../graph/module';
import { count, showFrom, type ShowPath } from '../../messages/describe';
import { describeMistyped, findIdleOptions } from '../../messages/mistakes';
import type { Written } from '../../plan/plan';
import { Planner } from '../../plan/planner';
import { CONFIG_FLAGS, type Flag, type Invocation } from '../command';
import { Configuration, type Setup } from '../project/configuration';
import { Drafts } from '../project/drafts';
import { wordsFor, type WordedReason } from '../project/reasons';
import { readImports, textOf, type ParsedSource } from '../project/source-imports';
import { splitMark } from '../project/source-text';
import { chooseBarrels, listSources, locate } from '../project/sources';
import type { Progress } from '../terminal';
import { Hosts } from './hosts';
import { editForMove, type Move } from './mock-moves';
import { readAhead } from './read-ahead';
import { SourceMocks } from './source-mocks';
import { SourcePlanner, type SourcePlan } from './source-planner';
import { noHolds, SourceProject, sourceSettings, type Holds, type Selection } from './source-project';
import { spell } from './spelling';
import { editsFor, type Edit } from './statements';

/** One import through a barrel. */
export interface Finding {
  edge: Edge;
  line: number;
  /** The import as it is written. */
  text: string;
  loadsBarrel: boolean;
  /** The values that it uses, where they can be told. */
  names?: string[];
  plan: SourcePlan;
  /** Empty for an import that stays. */
  edits: Edit[];
  planner: Planner;
}

/** Whether an import was given up on at once, and must not be measured either. */
export const isPastLimit = ({ plan }: Finding): boolean => plan.kind === 'keep' && plan.reason.code === 'depth';

export interface Survey {
  modules: Module[];
  findings: Finding[];
  /** The mock calls that move to the origins with their imports. */
  mockEdits: { file: string; edit: Edit }[];
  /** The files that could not be looked into. */
  unread: { file: string; why: string }[];
}

export const SURVEY_FLAGS: Record<string, Flag> = {
  barrel: { value: 'GLOB', help: 'work only on the imports of these barrels; may be given again' },
  'ignore-computed-mocks': { help: 'take it that a mock call with a computed path names no barrel' },
  ...CONFIG_FLAGS,
};

/** The facts leave out imports of types, and a `require` inside a function. */
const MAY_HIDE_IMPORTS = /\b(?:import|export)\b[^;=(]*?\btype(?:of)?\b[^;=]*?\bfrom\b|\brequire\s*\(/;

/** Finds the barrel imports of the files that a command names, and what each should become. */
export class Surveyor {
  readonly show: ShowPath = showFrom(locate('.'));
  /** From each path that leads nowhere to a file that imports it. */
  private readonly unresolved = new Map<string, string>();

  private readonly mistakes = new Set<string>();

  private constructor(
    readonly files: Drafts,
    readonly isChosenBarrel: Selection['isChosenBarrel'],
    private readonly store: FactsStore,
    private readonly groups: Map<Setup, string[]>,
    private readonly progress: Progress,
    private readonly computedMocks?: Set<string>,
  ) {}

  static async open(invocation: Invocation, progress: Progress): Promise<Surveyor> {
    const files = new Drafts();
    const configuration = Configuration.fromFlags(invocation, files);
    progress.show('Reading the configuration');
    const sources = listSources(invocation.operands, files, configuration.root);
    const groups = await readAhead(configuration.root, sources, progress, () => configuration.group(sources));
    const store = new FactsStore(configuration.root);
    const isChosen = chooseBarrels(invocation.values('barrel'), files, configuration.root);
    const computedMocks = invocation.has('ignore-computed-mocks') ? undefined : new Set<string>();
    return new Surveyor(files, isChosen, store, groups, progress, computedMocks);
  }

  /** What the user should know before reading any result. */
  get warnings(): string[] {
    const [first] = this.unresolved;
    const unresolved = first && [
      `${count(this.unresolved.size, 'import path')} could not be resolved, such as ${JSON.stringify(first[0])} in ` +
        `${this.show(first[1])}. If that is an alias, declare it in tsconfig.json or the alias option.`,
    ];
    const mocks = [...(this.computedMocks ?? [])].map(
      (file) =>
        `${this.show(file)} mocks a computed path, or everything, so any barrel may be mocked and every import of a ` +
        'value stays. Write the path out, or pass --ignore-computed-mocks if it is never that of a barrel.',
    );
    const idle = [...this.groups.keys()].map(({ root, choices = {} }) => findIdleOptions({ root, choices }));
    return [...this.mistakes, ...new Set(idle.flat()), ...(unresolved ?? []), ...mocks];
  }

  /** Looks at the files as they are with the drafts so far. */
  survey(): Survey {
    const parts = [...this.groups].map(([setup, sources]) => this.surveyGroup(setup, sources));
    this.store.save(true);
    const byPlace = (a: Finding, b: Finding): number =>
      a.edge.from === b.edge.from ? a.line - b.line : a.edge.from.path < b.edge.from.path ? -1 : 1;
    return {
      modules: parts.flatMap(({ modules }) => modules),
      findings: parts.flatMap(({ findings }) => findings).sort(byPlace),
      mockEdits: parts.flatMap(({ mockEdits }) => mockEdits),
      unread: parts.flatMap(({ unread }) => unread),
    };
  }

  /** Plans again until the planner has counted on no more than can be written. */
  private surveyGroup(setup: Setup, sources: string[]): Survey {
    const hosts = new Hosts(this.files, setup, new Tsconfigs(this.files));
    const settings = sourceSettings(setup, this.files);
    const selection = {
      files: new Set(sources),
      isChosenBarrel: this.isChosenBarrel,
      computedMocks: this.computedMocks,
    };
    const parsed = new Map<string, ParsedSource | undefined>();
    const holds = noHolds();
    for (;;) {
      const project = new SourceProject(settings, this.files, this.store, hosts, selection, holds);
      const mocks = new SourceMocks(project, holds);
      const planner = new Planner(project, mocks);
      const sourcePlanner = new SourcePlanner(planner, project, hosts, holds);
      const modules = sources.map((file) => moduleAt(project, file));
      const findings = modules.flatMap((module, i) => {
        this.progress.tick(`Planning file ${i + 1} of ${modules.length}`);
        this.noteUnresolved(module);
        if (!parsed.has(module.path)) parsed.set(module.path, this.parse(module));
        const source = parsed.get(module.path);
        return source ? findingsIn(module, source, sourcePlanner, planner) : [];
      });
      const mockEdits = mocks.moves.flatMap((move) => {
        const edit = this.editFor(move, findings, hosts);
        if (!edit) sourcePlanner.found.mocks.add(move.site.id);
        return edit ? { file: move.site.file.path, edit } : [];
      });
      if (addHolds(holds, sourcePlanner.found)) continue;
      for (const [file, problem] of hosts.tsconfigs.problems) this.mistakes.add(`${this.show(file)} ${problem}.`);
      for (const { path, facts } of modules)
        if (facts.mistyped) this.mistakes.add(describeMistyped(this.show(path), facts.mistyped));
      const unread = modules.flatMap(({ path, facts: { problem } }) => (problem ? { file: path, why: problem } : []));
      return { modules, findings, mockEdits, unread };
    }
  }

  /** Undefined where the mock must stay after all, because an import that meets it stays, or no path can be written. */
  private editFor(move: Move, findings: Finding[], hosts: Hosts): Edit | undefined {
    const { file, target, only, shape } = move.site;
    const isRewritten = ({ from }: Edge): boolean =>
      findings.some(({ edge, plan }) => edge.from === from && edge.target === target && plan.kind === 'direct');
    if (!(only ? move.readers.some(isRewritten) : move.readers.every(isRewritten))) return undefined;
    const start = file.edgeTo(stringOf(shape?.literals[0]) ?? '', 'import');
    const spelt = [...move.origins.values()].map((hops) => spell(start, ([...hops.values()][0] as Hop).edge, hosts));
    if (!spelt.every((one): one is Written => !('code' in one))) return undefined;
    return editForMove(
      move,
      spelt.map(({ source }) => source),
      splitMark(this.files.exactText(file.path))[1],
    );
  }

  /** Such a path may hide a barrel. */
  private noteUnresolved({ edges, path }: Module): void {
    for (const { request, target } of edges) {
      const isNew = target.kind === 'missing' && !!request.names && !this.unresolved.has(request.source);
      if (isNew && !request.isConditional) this.unresolved.set(request.source, path);
    }
  }

  /** Undefined for a file that can have no import through a barrel. */
  private parse(module: Module): ParsedSource | undefined {
    const { problem, requests, stars } = module.facts;
    if (problem) return undefined;
    const [, text] = splitMark(this.files.exactText(module.path));
    const starred = new Set(stars.map(({ from }) => from));
    const mayPassBarrel = requests.some(({ isTypeOnly, names }, i) => {
      if (starred.has(i)) return false;
      const { target } = module.edgeAt(i);
      return target.isBarrel || (!!isTypeOnly && !!names && !!target.facts.types);
    });
    return mayPassBarrel || MAY_HIDE_IMPORTS.test(text) ? readImports(module, text) : undefined;
  }
}

function findingsIn(module: Module, source: ParsedSource, sourcePlanner: SourcePlanner, planner: Planner): Finding[] {
  const starred = new Set(module.facts.stars.map(({ from }) => module.facts.requests[from]?.source));
  return source.imports.flatMap((written): Finding | [] => {
    // A star is what makes a barrel, rather than a use of one.
    if (written.loads && starred.has(written.query.source)) return [];
    const edge = module.edgeTo(written.query.source, written.query.form);
    const plan = sourcePlanner.plan(edge, written);
    if (!plan) return [];
    const text = written.statements.map((statement) => textOf(source, statement)).join('\n');
    const edits = plan.kind === 'direct' ? editsFor(source, written, plan.targets) : [];
    return {
      edge,
      line: written.line,
      text,
      loadsBarrel: written.loads,
      names: written.query.names,
      plan,
      edits,
      planner,
    };
  });
}

/** Tells whether any was new. */
function addHolds(holds: Holds, found: Holds): boolean {
  const size = (): number => holds.files.size + holds.requests.size + holds.mocks.size;
  const before = size();
  // With a chain cut short at a package, a file may not need holding after all.
  const hasNewRequests = [...found.requests].some((request) => !holds.requests.has(request));
  for (const request of found.requests) holds.requests.add(request);
  if (!hasNewRequests) for (const file of found.files) holds.files.add(file);
  if (!hasNewRequests) for (const id of found.mocks) holds.mocks.add(id);
  return size() > before;
}

export interface KeptImport {
  file: string;
  line: number;
  source: string;
  reason: WordedReason;
}

export function keptImports(findings: Finding[], show: ShowPath): KeptImport[] {
  return findings.flatMap(({ edge, line, plan }) =>
    plan.kind === 'keep'
      ? { file: show(edge.from.path), line, source: edge.request.source, reason: wordsFor(plan.reason, edge, show) }
      : [],
  );
}
