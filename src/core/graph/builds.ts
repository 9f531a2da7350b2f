// The graph follows each request as one tool does. Published code meets other tools, which may take another build:
//
//     "main": "lib/index.js", "module": "es/index.js"
//     "imports": { "#store": { "development": "./memory.js", "default": "./disk.js" } }
//
// Only the package.json can say which builds there are, so the tools to think of are read from it.
import { path } from '../files/builtins';
import { branchesOf, targetOf } from '../files/exports-field';
import type { Package } from '../files/packages';
import { installPlacesOf, isInside, isRelative, packageNameOf, platformStemOf, stemOf } from '../files/paths';
import { remember } from '../files/remember';
import type { RequestForm } from '../resolve/resolver';
import { Search } from '../resolve/search';
import { moduleAt, oncePer, type Edge, type Module } from './module';
import type { Project } from './project';

/** How one tool picks among a package's builds. */
export interface BuildChoice {
  /** The conditions that it sets, besides `import` or `require`. */
  conditions: string[];
  /** The field that it reads before `main`, in a package without `exports`. */
  mainField: string;
  /** What it makes of an `import` in the project's own files, which it may compile to a `require`. */
  form: RequestForm;
}

/** The package.json that decides where a request leads, and the request's key there: `.`, `./button` or `#store`. */
export interface Lookup {
  owner: Package;
  key: string;
}

/** Undefined for a relative path, an alias and a module of Node's own. */
export const lookupOf = oncePer(({ from, request: { source }, target }: Edge): Lookup | undefined => {
  if (isRelative(source) || path.isAbsolute(source) || target.isBuiltIn) return undefined;
  const own = from.package;
  if (source.startsWith('#')) return own?.manifest.imports ? { owner: own, key: source } : undefined;
  const name = packageNameOf(source);
  const isOwnName = own?.manifest.name === name && !!own.manifest.exports;
  // A package of the workspace may be found by an alias here, and will be installed where the code is published.
  const isDeclared = target.package?.manifest.name === name && own?.rangeOf(name) !== undefined;
  const owner = isOwnName ? own : (installedFor(from, name) ?? (isDeclared ? target.package : undefined));
  // An alias may have the name of a package, and lead elsewhere.
  if (!owner || (target.kind === 'file' && !isInside(owner.root, target.path))) return undefined;
  return { owner, key: `.${source.slice(name.length)}` };
});

function installedFor({ path: file, project: { files, packages } }: Module, name: string): Package | undefined {
  const link = installPlacesOf(name, path.dirname(file)).find((place) =>
    files.isFile(path.join(place, 'package.json')),
  );
  return link === undefined ? undefined : packages.nearest(files.realPath(link));
}

/** Undefined where the package has no such field, and any of its files can be named. */
export const fieldOf = ({ owner: { manifest }, key }: Lookup): unknown =>
  key.startsWith('#') ? manifest.imports : (manifest.exports ?? undefined);

/** The fields that name a script which no import leads to. */
const NOT_FOR_IMPORTS = /^(name|bin|types|typings|source|unpkg|jsdelivr|cdn|umd(:main)?)$/;

function mainFieldsOf({ manifest }: Package): string[] {
  const namesEntry = ([field, value]: [string, unknown]): boolean =>
    /^(module|browser|react-native)$/.test(field) ||
    (typeof value === 'string' && /^\S+\.[cm]?[jt]sx?$/.test(value) && !NOT_FOR_IMPORTS.test(field));
  return Object.entries(manifest)
    .filter(namesEntry)
    .map(([field]) => field);
}

/** A choice for each build that the packages behind `edges` name. It is empty where no package.json has a say. */
export function choicesFor(edges: Edge[]): BuildChoice[] {
  const found = edges.flatMap((edge) => lookupOf(edge) ?? []);
  const [first] = edges;
  if (!first || found.length === 0) return [];
  const branches = found.flatMap((lookup) => branchesOf(fieldOf(lookup), lookup.key));
  const fields = new Set(found.flatMap((lookup) => (fieldOf(lookup) ? [] : mainFieldsOf(lookup.owner))));
  // With all conditions set at once, it shows if two entries list them in another order.
  const sets = [[], ...branches, branches.flat()].map((conditions) =>
    [...new Set(conditions)].filter((one) => one !== 'import' && one !== 'require').sort(),
  );
  const distinct = new Map(sets.map((conditions) => [conditions.join(), conditions]));
  const choices = [
    ...[...distinct.values()].map((conditions) => ({ conditions, mainField: 'main' })),
    ...[...fields].map((mainField) => ({ conditions: [], mainField })),
  ];
  const forms: RequestForm[] = first.from.project.settings.compilation.toCommonJs ? ['require'] : ['import', 'require'];
  return forms.flatMap((form) => choices.map((choice) => ({ ...choice, form })));
}

/**
 * Where an edge leads under a choice. That is a `missing` module where the package offers no such path, and an `external`
 * one where it offers a file that is not built yet.
 */
export function targetUnder(edge: Edge, { conditions, mainField, form }: BuildChoice): Module {
  const { from, request } = edge;
  const { project } = from;
  const lookup = lookupOf(edge);
  const field = lookup && fieldOf(lookup);
  const missing = moduleAt(project, request.source, 'missing');
  if (lookup && field) {
    const asked = from.isInstalled || request.isRequire ? edge.form : form;
    const target = targetOf(field, lookup.key, [...conditions, asked]);
    if (target === undefined) return missing;
    // `"#fetch": { "node": "undici" }` leads on to a package.
    if (!isRelative(target)) return from.edgeTo(target, asked).target;
    const file = path.join(lookup.owner.root, target);
    return project.files.isFile(file)
      ? moduleAt(project, project.files.realPath(file))
      : moduleAt(project, file, 'external');
  }
  // Inside a package, a folder may have a package.json of its own, and `"browser": { "./a.js": … }` redirects files.
  if (!lookup && !(from.isInstalled && isRelative(request.source))) return edge.target;
  const search = searchBy(project, mainField);
  const file = lookup
    ? search.find(lookup.key, lookup.owner.root)
    : search.find(request.source, path.dirname(from.path));
  return file ? moduleAt(project, file) : missing;
}

const searches = new WeakMap<Project, Map<string, Search>>();

function searchBy(project: Project, mainField: string): Search {
  const rules = {
    extensions: ['.js', '.jsx', '.ts', '.tsx', '.mjs', '.cjs', '.json'],
    conditions: [],
    mainFields: [mainField, 'main'],
    aliasFields: /^(browser|react-native)$/.test(mainField) ? [mainField] : [],
    modules: [],
  };
  const known = remember(searches, project, () => new Map<string, Search>());
  return remember(known, mainField, () => new Search(project.files, rules));
}

/** Where the output outlives this run: the files other than its target to which some tool would take an edge. */
export const otherBuildsOf = (edge: Edge): Module[] => (edge.from.project.policy.isPortable ? findBuilds(edge) : []);

const findBuilds = oncePer((edge: Edge) => {
  const targets = new Set(choicesFor([edge]).map((choice) => targetUnder(edge, choice)));
  return [...targets].filter((module) => module.kind === 'file' && module !== edge.target);
});

/** Whether a bundler for some platform would take another file in place of this one: Button.ios.js for Button.js. */
export function hasPlatformVariants({ path: file, project, kind }: Module): boolean {
  if (kind !== 'file') return false;
  const stem = platformStemOf(path.basename(file)) ?? stemOf(file);
  const listing = project.files.list(path.dirname(file));
  return listing.some(({ name }) => name.startsWith(`${stem}.`) && platformStemOf(name) === stem);
}
