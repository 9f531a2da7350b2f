import path from 'node:path';
import { crawl } from '../../../files/crawl';
import { addTo, remember } from '../../../files/remember';
import { namedExportsOf } from '../../../graph/export-map';
import { moduleAt, type Module } from '../../../graph/module';
import { hasManualMock, MockScan, type MockQuestion } from '../../../plan/mock-scan';
import { hasCodeExtension } from '../../project/sources';
import type { SourceProject } from '../source-project';
import { planMove, type Move } from './moves';
import { readMockSites, type MockSite } from './sites';
import { reachOf } from './test-reach';

const MAY_REPLACE = /\b(?:jest|vi|vitest)\b[^]*\b(?:mock|doMock|setMock|unstable_mockModule|spyOn|replaceProperty)\b/;
const HAS_TESTS = /(?:^|;)\s*(?:describe|it|test)[.(]/m;

/** What a search of the repository finds. */
interface Scan {
  everyFile: string[];
  byTarget: Map<Module, MockSite[]>;
  byFile: Map<Module, MockSite[]>;
  /** The files whose mocks hold for their own tests alone. A helper or a setup file may serve any test. */
  testFiles: Set<Module>;
  /** The files with a call such as `jest.mock(name)`. */
  withComputedPath: string[];
}

/** For source, a mock keeps an import only for the names that it replaces, and only where its test can load the file. */
export class SourceMocks extends MockScan {
  private knownScan?: Scan;
  private readonly reaches = new Map<MockSite, Set<Module> | undefined>();
  private readonly plannedMoves = new Map<MockSite, Move | undefined>();

  constructor(protected override readonly project: SourceProject) {
    super(project);
  }

  override whoMocks({ module, importer, name }: MockQuestion): string | undefined {
    const standsInTheWay = (site: MockSite): boolean => {
      if (site.replacedNames && (name === undefined || !site.replacedNames.includes(name))) return false;
      return this.canLoad(site, importer) && (name === undefined || !this.allowedMove(site));
    };
    return this.scan.byTarget.get(module)?.find(standsInTheWay)?.file.path ?? this.filesWithComputedPath[0];
  }

  /** Those that keep every import, as they could mock any barrel. */
  get filesWithComputedPath(): string[] {
    return this.project.scope.ignoresComputedMocks ? [] : (this.knownScan?.withComputedPath ?? []);
  }

  /** The mocks that stood in the way of an import and can move, or under `--move-mocks` all that can. */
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

  private allowedMove(site: MockSite): Move | undefined {
    if (this.project.exclusions.mocks.has(site.id)) return undefined;
    const move = this.possibleMove(site);
    return move?.isExact || this.project.scope.movesInexactMocks ? move : undefined;
  }

  private possibleMove(site: MockSite): Move | undefined {
    return remember(this.plannedMoves, site, () => {
      if (!site.call || !site.target.isOwn || !site.target.isBarrel) return undefined;
      if (!this.project.scope.files.has(site.file.path) || site.file.facts.hasNoBoost) return undefined;
      const isLeft = site.file.facts.mocks?.some(
        ({ source, hasNoBoost }) => hasNoBoost && source === site.call?.source,
      );
      if (isLeft || this.project.isIgnored(site.call.source)) return undefined;
      const reach = this.reachOf(site) ?? new Set(this.scan.everyFile.map((file) => moduleAt(this.project, file)));
      const others = this.scan.byFile.get(site.file)?.filter((other) => other !== site) ?? [];
      return planMove(site, reach, others);
    });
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
