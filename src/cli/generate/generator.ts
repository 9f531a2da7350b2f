import path from 'node:path';
import { defaultCacheDirectory } from '../../core/cache/disk';
import { Tsconfigs } from '../../core/resolve/tsconfig';
import { FactsStore } from '../../core/facts/store';
import { hasCodeExtension, isTypeScript } from '../../core/files/paths';
import { starsOf } from '../../core/graph/declarations';
import { exportNames, namedExportsOf } from '../../core/graph/export-map';
import { moduleAt, type Module } from '../../core/graph/module';
import { Project } from '../../core/graph/project';
import type { ShowPath } from '../../core/messages/describe';
import { NODE, NodeResolver } from '../../core/resolve/node';
import type { Settings } from '../../core/settings/settings';
import { Failure } from '../command';
import { Drafts } from '../project/drafts';
import { BarrelText } from './barrel-text';
import { declaredDefaultName, identifierFor, namedLines, namesListedBy, offersOf, starLine, type Offer } from './lines';
import { Folders, type BarrelMember } from './members';
import { describeClash, inspect, type Problem } from './problems';

export interface GenerateOptions {
  root: string;
  folders: string[];
  /** With an extension or without. */
  barrelName: string;
  excluded: string[];
  /** Undefined keeps the style of each block, and gives a new one stars. */
  isNamed: boolean | undefined;
  /** Nothing is written. */
  isCheck: boolean;
  isRecursive: boolean;
  writesManifest: boolean;
  writesExtensions: boolean;
}

/** One barrel in the JSON that the command prints. */
export interface BarrelResult {
  file: string;
  /** What writing does to it. */
  change: 'created' | 'updated' | 'none';
  /** What is wrong with it once it is written, or with `--check`, as it is now. */
  problems: Problem[];
}

/** Works out the barrels of some folders, and writes them. It serves for one look at the files. */
export class Generator {
  private readonly files = new Drafts();
  /** Each folder in which a change could bear on a barrel. */
  readonly watched = new Set<string>();
  readonly warnings: string[] = [];
  private readonly folders: Folders;
  private readonly store: FactsStore;

  constructor(
    private readonly options: GenerateOptions,
    private readonly show: ShowPath,
  ) {
    const { root, barrelName, excluded, folders } = options;
    this.folders = new Folders(this.files, root, barrelName, excluded, [process.cwd(), ...folders]);
    this.store = new FactsStore(root);
  }

  run(): BarrelResult[] {
    const folders = new Set(this.options.folders);
    for (const folder of folders) {
      this.watched.add(folder);
      for (const inner of this.folders.list(folder).folders)
        (this.options.isRecursive ? folders : this.watched).add(inner);
    }
    // A barrel exports those of its sub-folders, whose paths are longer.
    const results = [...folders].sort((a, b) => b.length - a.length).flatMap((folder) => this.visit(folder));
    this.store.save(true);
    if (!this.options.isCheck) this.files.write(this.show);
    return results.sort((a, b) => (a.file < b.file ? -1 : 1)).map((one) => ({ ...one, file: this.show(one.file) }));
  }

  private visit(folder: string): BarrelResult[] {
    const file = this.folders.barrelOf(folder);
    const members = this.folders.membersOf(folder, file);
    const before = this.files.isFile(file) ? this.files.exactText(file) : undefined;
    const text = new BarrelText(before ?? '', this.show(file));
    const problemsNow = before === undefined ? [] : this.problemsOf(file, this.files);

    // The barrel as it would be without its block, to see what the hand-written code exports.
    const byHand = this.moduleOf(file, this.withText(file, text.handWritten));
    const exported = new Set(byHand.edges.map(({ target }) => target.path));
    for (const unread of this.folders.unreadIn(folder).filter((one) => !exported.has(one))) {
      this.warnings.push(
        `${this.show(unread)} is left out, as its exports cannot be read. Export it by hand outside the block, or --exclude it.`,
      );
    }
    const broken = [byHand, ...members.map((member) => moduleAt(byHand.project, member.file))].filter(
      ({ facts }) => facts.problem,
    );
    if (broken.length > 0) {
      const problems = broken.map(({ path: name, facts }): Problem => ({
        kind: 'unreadable',
        message: `${this.show(name)} ${facts.problem}. The barrel stays as it is until that is corrected.`,
      }));
      return [{ file, change: 'none', problems }];
    }
    if (byHand.facts.format !== 'module' && text.handWritten.match(/\b(?:module\.)?exports\b\s*[.=[]/)) {
      throw new Failure(
        `${this.show(file)} is CommonJS, and generate writes ES modules. Choose another file with --name.`,
      );
    }

    const { lines, clashes } = this.linesFor(byHand, members, text);
    if (before === undefined && lines.length === 0) return [];
    const isSame = before !== undefined && lines.join('\n') === text.generated.join('\n');
    if (!isSame) this.files.propose(file, { before, after: text.withBlock(lines) });
    const missing = lines
      .filter((line) => !text.generated.includes(line))
      .map((message): Problem => ({ kind: 'missing', message }));
    const found = [...missing, ...problemsNow];
    if (!isSame && found.length === 0)
      found.push({ kind: 'stale', message: 'its generated lines are not what generate writes' });
    const after = [...clashes, ...this.problemsOf(file, this.files)];
    // `--check` also tells of a clash that writing would bring to light.
    const unseen = after.filter(({ message }) => !found.some((problem) => problem.message === message));
    const change = isSame ? 'none' : before === undefined ? 'created' : 'updated';
    const problems = this.options.isCheck ? [...found, ...unseen] : after;
    return [{ file, change, problems }, ...this.pointManifestAt(file)];
  }

  /** The lines for what the hand-written code does not export already. */
  private linesFor(byHand: Module, members: BarrelMember[], text: BarrelText): { lines: string[]; clashes: Problem[] } {
    const { isNamed = text.isNamed, writesExtensions } = this.options;
    const { facts, project } = byHand;
    const typeReexports = facts.types?.reexports ?? [];
    const handEdges = [
      ...starsOf(byHand),
      ...facts.reexports.map(({ from }) => byHand.edgeAt(from)),
      ...typeReexports.map(({ source }) => byHand.edgeTo(source, 'import')),
    ];
    const starredByHand = new Set(starsOf(byHand).map(({ target }) => target));
    const namedByHand = namesListedBy(byHand);
    // The endings follow the hand-written paths, or without any, what Node needs.
    const handPath = handEdges.find(({ request }) => request.source.startsWith('./'))?.request.source;
    const isHabit = handPath ? hasCodeExtension(handPath) : project.packages.isNodeModule(byHand.path);
    const withEndings = writesExtensions || text.hasEndings || isHabit;
    const allowsTypes = isTypeScript(byHand.path) || text.handWritten.includes('@flow');

    // `export { Button } from './Button'` by hand picks what that module gives, so the block leaves it out. But if the
    // block has the module already, that line only settles a clash over one name, and the block keeps the others.
    const isLeftToHand = (module: Module, source: string): boolean => {
      if (starredByHand.has(module)) return true;
      const isListed = handEdges.some(
        ({ target }) => target === module || target === byHand.edgeTo(source, 'import').target,
      );
      return isListed && !text.hasLineFor(source);
    };

    const defaultNames = isNamed ? nameDefaults(members, project, text) : undefined;
    const givers = new Map<string, { offer: Offer; module: Module }>();
    const clashes: Problem[] = [];
    const lines: string[] = [];
    for (const member of members) {
      const module = moduleAt(project, member.file);
      const source = withEndings ? member.fullSource : member.source;
      if (isLeftToHand(module, source)) continue;
      const offers = offersOf(module, defaultNames?.get(member)).filter(
        ({ as, isType }) => !namedByHand.has(as) && (allowsTypes || !isType),
      );
      if (module.facts.format !== 'module' && offers.length === 0) continue;
      if (!exportNames(module)) {
        // Its names cannot all be listed, so even `--named` needs a star. A star passes no default on.
        const defaults = offers.filter(({ name }) => name === 'default');
        lines.push(starLine(source, text), ...namedLines(source, defaults, text));
      } else if (isNamed) {
        // A name may be listed once only, so the first module to offer it gets it.
        const unclaimed: Offer[] = [];
        for (const offer of offers) {
          const first = givers.get(offer.as);
          if (!first) {
            givers.set(offer.as, { offer, module });
            unclaimed.push(offer);
          } else if (first.offer.identity !== offer.identity) {
            clashes.push({ kind: 'clash', message: describeClash(offer.as, first.module, module, this.show) });
          }
        }
        lines.push(...namedLines(source, unclaimed, text));
      } else if (offers.length > 0) lines.push(starLine(source, text));
    }
    return { lines, clashes };
  }

  /** A package.json in the folder lets `./folder` find a barrel that is not called index. */
  private pointManifestAt(barrel: string): BarrelResult[] {
    if (!this.options.writesManifest) return [];
    const file = path.join(path.dirname(barrel), 'package.json');
    const main = `./${path.basename(barrel)}`;
    if (this.files.isFile(file)) {
      const { main: current } = (this.files.json(file) ?? {}) as { main?: unknown };
      const isRight = typeof current === 'string' && path.resolve(path.dirname(file), current) === barrel;
      const message = `its "main" is not ${JSON.stringify(main)}. It was not written by generate, so set that by hand.`;
      return isRight ? [] : [{ file, change: 'none', problems: [{ kind: 'stale', message }] }];
    }
    // The new file hides the one above it from Node and from bundlers.
    const { type, sideEffects } = this.moduleOf(barrel, this.files).package?.manifest ?? {};
    const manifest = { private: true, main, type, sideEffects: sideEffects === false ? false : undefined };
    this.files.propose(file, { before: undefined, after: `${JSON.stringify(manifest, null, 2)}\n` });
    const missing: Problem = { kind: 'missing', message: `"main": ${JSON.stringify(main)}` };
    return [{ file, change: 'created', problems: this.options.isCheck ? [missing] : [] }];
  }

  private problemsOf(file: string, files: Drafts): Problem[] {
    const barrel = this.moduleOf(file, files);
    const { problem } = barrel.facts;
    if (!problem) return inspect(barrel, this.show);
    const isDuplicate = /already been exported|one default export/.test(problem);
    return [{ kind: isDuplicate ? 'duplicate' : 'unreadable', message: `it ${problem}` }];
  }

  private withText(file: string, text: string): Drafts {
    const files = this.files.fork();
    files.propose(file, { before: undefined, after: text });
    return files;
  }

  /** In a graph of its own, as the drafts change. */
  private moduleOf(file: string, files: Drafts): Module {
    const { root } = this.options;
    const settings: Settings = {
      root,
      cacheDirectory: defaultCacheDirectory(root),
      policy: 'bundler',
      choices: {},
      compilation: {},
    };
    const resolver = new NodeResolver(files, { root, environments: [NODE], toCommonJs: false }, new Tsconfigs(files));
    return moduleAt(new Project(settings, files, this.store, resolver), file);
  }
}

/** A default export keeps the name that the block has for it. A new one gets its own, if no other export has that. */
function nameDefaults(members: BarrelMember[], project: Project, text: BarrelText): Map<BarrelMember, string> {
  const wanted = members.map((member) => {
    const module = moduleAt(project, member.file);
    const kept = text.defaultNameOf(member.source, member.fullSource);
    const name = kept ?? declaredDefaultName(module);
    return { member, kept, name, names: [name, ...namedExportsOf(module).keys()] };
  });
  return new Map(
    wanted.map(({ member, kept, name }) => {
      const isContested = wanted.some((other) => other.member !== member && other.names.includes(name));
      return [member, kept ?? (name === undefined || isContested ? identifierFor(member.name) : name)];
    }),
  );
}
