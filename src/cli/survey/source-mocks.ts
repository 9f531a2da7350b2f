import path from 'node:path';
import { crawl } from '../../files/crawl';
import { addTo } from '../../files/remember';
import { namedExportsOf } from '../../graph/export-map';
import { moduleAt, type Module } from '../../graph/module';
import { hasManualMock, MockScan, type MockQuestion } from '../../plan/mock-scan';
import { hasCodeExtension } from '../project/sources';
import { planMove, type Move } from './mock-moves';
import { readMockSites, type MockSite } from './mock-sites';
import type { Holds, SourceProject } from './source-project';
import { reachOf } from './test-reach';

const MAY_REPLACE = /\b(?:jest|vi|vitest)\b[^]*\b(?:mock|doMock|setMock|unstable_mockModule|spyOn|replaceProperty)\b/;
const HAS_TESTS = /(?:^|;)\s*(?:describe|it|test)[.(]/m;

interface Known extends MockSite {
  /** The modules that can run under it. Undefined for all. */
  reach(): Set<Module> | undefined;
  move?: Move | false;
}

/** For source, a mock holds only the names that it replaces, and only in the modules that its test can load. */
export class SourceMocks extends MockScan {
  private sites?: Map<Module, Known[]>;
  private readonly everyFile: string[] = [];

  constructor(
    protected override readonly project: SourceProject,
    private readonly holds: Holds,
  ) {
    super(project);
  }

  /** The mocks that can be written for the origins instead. The planner counts on that. */
  get moves(): Move[] {
    return [...(this.sites?.values() ?? [])].flat().flatMap(({ move }) => move || []);
  }

  override whoMocks({ module, importer, name }: MockQuestion): string | undefined {
    const site = this.sitesOf(module).find((one) => {
      if (one.only && (name === undefined || !one.only.includes(name))) return false;
      return (one.reach()?.has(importer) ?? true) && (name === undefined || !this.moveOf(one));
    });
    return site?.file.path ?? this.mocksAnything;
  }

  private moveOf(site: Known): Move | false {
    const everyModule = (): Module[] => this.everyFile.map((file) => moduleAt(this.project, file));
    const isMocked = (module: Module): boolean =>
      this.sitesOf(module).some((other) => other !== site && other.file === site.file);
    const isFree = !this.holds.mocks.has(site.id) && this.project.selection.files.has(site.file.path);
    return (site.move ??= (isFree && planMove(site, site.reach() ?? new Set(everyModule()), isMocked)) || false);
  }

  private sitesOf(module: Module): Known[] {
    if (!this.sites) {
      this.sites = new Map();
      const { files, settings } = this.project;
      for (const file of crawl(files, settings.testRoots ?? [settings.root]))
        if (hasCodeExtension(file)) this.everyFile.push(file);
      for (const file of new Set([...this.everyFile, ...this.setupClosure()])) this.read(file, this.sites);
    }
    return this.sites.get(module) ?? [];
  }

  private read(path: string, sites: Map<Module, Known[]>): void {
    const file = moduleAt(this.project, path);
    const isComputed = this.callsIn(path).some(({ source }) => source === undefined);
    if (isComputed && this.project.selection.computedMocks?.add(path)) this.mocksAnything ??= path;
    const text = this.project.files.textOrEmpty(path);
    if (!MAY_REPLACE.test(text) || file.facts.problem) return;
    // A helper or a setup file may serve any test.
    const isTest =
      HAS_TESTS.test(text) && namedExportsOf(file).size === 0 && !this.project.settings.setupFiles?.includes(path);
    for (const site of readMockSites(file, text)) {
      const isHidden = !site.only && !!site.shape && !hasManualMock(site.target);
      let reach: [Set<Module> | undefined] | undefined;
      const find = (): Set<Module> | undefined =>
        isTest ? reachOf([file, ...this.sharedRoots()], isHidden ? site.target : undefined) : undefined;
      const known: Known = { ...site, reach: () => (reach ??= [find()])[0] };
      addTo(sites, site.target, known);
    }
  }

  /** What any test may load without importing it. */
  private sharedRoots(): Module[] {
    const manualMocks = this.everyFile.filter((file) => file.includes(`${path.sep}__mocks__${path.sep}`));
    const all = [...(this.project.settings.setupFiles ?? []), ...manualMocks].map((file) =>
      moduleAt(this.project, file),
    );
    return all.filter(({ isInstalled }) => !isInstalled);
  }
}
