import path from 'node:path';
import { crawl } from '../../../core/files/crawl';
import { hasCodeExtension } from '../../../core/files/paths';
import { addTo, remember } from '../../../core/files/remember';
import { namedExportsOf } from '../../../core/graph/export-map';
import { hasManualMock } from '../../../core/graph/manual-mock';
import { moduleAt, type Module } from '../../../core/graph/module';
import { MockScan, type MockQuestion } from '../../../core/plan/mock-scan';
import type { SourceProject } from '../source-project';
import { copiesVariable, planMove, type Move } from './moves';
import { readMockSites, type MockSite } from './sites';
import { reachOf } from './test-reach';

/** A quick test of a file's text, so that only those which may mock or spy are parsed. */
const MAY_REPLACE = /\b(?:jest|vi|vitest)\b[^]*\b(?:mock|doMock|setMock|unstable_mockModule|spyOn|replaceProperty)\b/;
const HAS_TESTS = /(?:^|;)\s*(?:describe|it|test)[.(]/m;

/** What a search of the repository finds. */
interface Scan {
  everyFile: string[];
  byTarget: Map<Module, MockSite[]>;
  byFile: Map<Module, MockSite[]>;
  /** The files whose mocks apply to their own tests alone. A helper or a setup file may serve any test. */
  testFiles: Set<Module>;
  /** The files with a call such as `jest.mock(name)`. */
  withComputedPath: string[];
}

/** For source, a mock keeps an import only for the names that it replaces, and only where its test can load the file. */
export class SourceMocks extends MockScan {
  private knownScan?: Scan;
  private readonly reaches = new Map<MockSite, Set<Module> | undefined>();
  private readonly copying = new Map<MockSite, boolean>();
  /** It has an entry for each mock that has stood in the way of an import, so `moves` reads its keys too. */
  private readonly plannedMoves = new Map<MockSite, Move | undefined>();

  constructor(protected override readonly project: SourceProject) {
    super(project);
  }

  /** The file with a mock that keeps an import. A mock that will move to the name's origin keeps none. */
  override whoMocks({ module, importer, name }: MockQuestion): string | undefined {
    const standsInTheWay = (site: MockSite): boolean => {
      if (site.replacedNames && (name === undefined || !site.replacedNames.includes(name)))
        return this.copiesVariable(site) && this.canLoad(site, importer);
      return this.canLoad(site, importer) && (name === undefined || !this.allowedMove(site));
    };
    return this.scan.byTarget.get(module)?.find(standsInTheWay)?.file.path ?? this.filesWithComputedPath[0];
  }

  /**
   * The files with a call such as `jest.mock(name)`, which could mock any barrel and so keeps every import. It is empty
   * until the planner has asked about a mock: with no import to keep, the repository is not searched.
   */
  get filesWithComputedPath(): string[] {
    return this.project.scope.ignoresComputedMocks ? [] : (this.knownScan?.withComputedPath ?? []);
  }

  /** The mocks that stood in the way of an import and can move, or under `--move-mocks` all that can. Plan first. */
  moves(): Move[] {
    const { movesInexactMocks, isChosenBarrel } = this.project.scope;
    const sites = movesInexactMocks ? [...this.scan.byTarget.values()].flat() : [...this.plannedMoves.keys()];
    return sites.filter(({ target }) => isChosenBarrel(target.path)).flatMap((site) => this.allowedMove(site) ?? []);
  }

  /** Whether `--move-mocks` would move the mock of a barrel in a file. */
  hasInexactMove(file: Module, barrel: Module): boolean {
    const sites = this.scan.byFile.get(file)?.filter(({ target }) => target === barrel) ?? [];
    return !this.project.scope.movesInexactMocks && sites.some((site) => this.possibleMove(site));
  }

  isTestFile(file: Module): boolean {
    return this.scan.testFiles.has(file);
  }

  /** Whether a module can run under a mock. */
  canLoad(site: MockSite, module: Module): boolean {
    return this.reachOf(site)?.has(module) ?? true;
  }

  /** The move that this run may make: an exact one, or under `--move-mocks` any. */
  private allowedMove(site: MockSite): Move | undefined {
    if (this.project.exclusions.mocks.has(site.id)) return undefined;
    const move = this.possibleMove(site);
    return move?.isExact || this.project.scope.movesInexactMocks ? move : undefined;
  }

  /** Whether a mock is of one of the project's barrels, in a file that we were given, and no directive or option keeps it. */
  private mayEdit({ call, target, file }: MockSite): boolean {
    if (!call || !target.isOwn || !target.isBarrel) return false;
    if (!this.project.scope.files.has(file.path) || file.facts.hasNoBoost) return false;
    const hasDirective = file.facts.mocks?.some(({ source, hasNoBoost }) => hasNoBoost && source === call.source);
    return !hasDirective && !this.project.isIgnored(call.source);
  }

  private possibleMove(site: MockSite): Move | undefined {
    return remember(this.plannedMoves, site, () => {
      if (!this.mayEdit(site)) return undefined;
      const others = this.scan.byFile.get(site.file)?.filter((other) => other !== site) ?? [];
      return planMove(site, this.listReach(site), others);
    });
  }

  private copiesVariable(site: MockSite): boolean {
    return remember(this.copying, site, () => !!site.isSpread && copiesVariable(site, this.listReach(site)));
  }

  private listReach(site: MockSite): Set<Module> {
    return this.reachOf(site) ?? new Set(this.scan.everyFile.map((file) => moduleAt(this.project, file)));
  }

  /** The modules that can run under a mock. Undefined where any can. */
  private reachOf(site: MockSite): Set<Module> | undefined {
    return remember(this.reaches, site, () => {
      if (!this.isTestFile(site.file)) return undefined;
      // `jest.mock('./lib', () => ({ add }))` keeps the real barrel, and all behind it, from loading.
      const hidesTarget = !site.replacedNames && !!site.call?.isHoisted && !site.call.factory?.fetches.length;
      const hidden = hidesTarget && !hasManualMock(site.target) ? site.target : undefined;
      return reachOf([site.file, ...this.sharedRoots()], hidden);
    });
  }

  /** What any test may load without importing it. */
  private sharedRoots(): Module[] {
    const manualMocks = this.scan.everyFile.filter((file) => file.includes(`${path.sep}__mocks__${path.sep}`));
    const files = [...(this.project.settings.setupFiles ?? []), ...manualMocks];
    return files.map((file) => moduleAt(this.project, file)).filter(({ isInstalled }) => !isInstalled);
  }

  private get scan(): Scan {
    this.knownScan ??= this.searchRepository();
    return this.knownScan;
  }

  private searchRepository(): Scan {
    const { files, settings } = this.project;
    const everyFile = [...crawl(files, settings.testRoots ?? [settings.root])].filter(hasCodeExtension);
    const scan: Scan = {
      everyFile,
      byTarget: new Map(),
      byFile: new Map(),
      testFiles: new Set(),
      withComputedPath: [],
    };
    for (const name of new Set([...everyFile, ...this.setupClosure()])) {
      const file = moduleAt(this.project, name);
      if (this.callsIn(name).some(({ source }) => source === undefined)) scan.withComputedPath.push(name);
      const text = files.textOrEmpty(name);
      if (!MAY_REPLACE.test(text) || file.facts.problem) continue;
      if (HAS_TESTS.test(text) && namedExportsOf(file).size === 0 && !settings.setupFiles?.includes(name))
        scan.testFiles.add(file);
      const sites = readMockSites(file, text);
      scan.byFile.set(file, sites);
      for (const site of sites) addTo(scan.byTarget, site.target, site);
    }
    return scan;
  }
}
