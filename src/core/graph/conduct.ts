import { hash } from '../cache/disk';
import { quickHash } from '../cache/journal';
import type { Known } from '../facts/facts-file';
import { withoutSpies } from '../files/builtins';
import { isInstalled, isRelative } from '../files/paths';
import { remember } from '../files/remember';
import { emptyConduct, type Conduct } from './loading/findings';
import { moduleAt, oncePerModule, type Module } from './module';
import type { Project } from './project';

const NOTHING = emptyConduct();

/**
 * What a module's code does while it loads. It is empty where the facts settle the verdict without running the outline:
 * the module only declares things, or has a statement that is plainly an effect, such as `window.a = 1`.
 */
export const conductOf = oncePerModule((module): Conduct => {
  const { runsCode, effect } = module.facts;
  if (!runsCode || effect) return NOTHING;
  const conduct = module.project.resolver.id ? storedOrFollowed(module) : follow(module);
  for (const file of conduct.consulted)
    if (!isInstalled(file)) module.project.conclusions?.noteImport(module.path, file);
  return conduct;
});

/** `graph/loading` has some twenty files. They are required here, since a warm start finds all answers stored. */
function follow(module: Module): Conduct {
  return withoutSpies(() => require('./loading/load') as typeof import('./loading/load')).load(module).conduct;
}

const keys = new WeakMap<Project, string>();

/** A conduct is stored beside the module's facts, with the state of each file whose code was followed. */
function storedOrFollowed(module: Module): Conduct {
  const { project } = module;
  const name = remember(keys, project, () => `conduct ${hash(JSON.stringify(project.settings)).slice(0, 8)}`);
  const filesOf = ({ consulted }: Conduct): string[] => [module.path, ...consulted];
  const stateAt = (file: string): string => stateOf(moduleAt(project, file));
  // The files are in the order in which they were reached, so none is read that the module no longer leads to.
  const holds = ({ stamp, value }: Known<Conduct>): boolean => {
    const states = stamp.split(' ');
    return filesOf(value).every((file, index) => !!states[index] && states[index] === stateAt(file));
  };
  return project.store.keep(`${module.path}\0${name}`, project.files, holds, () => {
    const conduct = follow(module);
    const isLasting = !conduct.isFault && !conduct.lacksName;
    return { stamp: isLasting ? filesOf(conduct).map(stateAt).join(' ') : '', value: conduct };
  });
}

/**
 * A hash of a module's stamp, of where its imports lead, and of each package.json that can mark one of them as pure.
 * It is empty where one of those files is too fresh to be known again.
 */
const stateOf = oncePerModule((module): string => {
  const { files } = module.project;
  const edges = module.edges.filter(({ request }) => module.isOwn || !isRelative(request.source));
  const modules = [module, ...edges.map(({ target }) => target)];
  const manifests = new Set(modules.flatMap((one) => one.package?.manifestPath ?? []));
  const stamps = [module.path, ...manifests].map((file) => files.entry(file).stamp);
  if (stamps.includes('')) return '';
  return quickHash([...stamps, ...modules.map(({ path }) => path)].join()).toString(36);
});
