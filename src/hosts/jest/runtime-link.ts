import { hash } from '../../cache/disk';
import { path } from '../../files/builtins';
import { ancestors, toSlashes } from '../../files/paths';
import type { Planner } from '../../plan/planner';
import type { Bridge, Supervision } from '../../runtime/bridge';
import type { Choices, Compilation } from '../../settings/settings';
import { isDebugging } from '../debug';
import { cached } from '../process-cache';
import { isWatching, openJestWorkspace, type ProjectConfig } from './project';
import { currentTrial, RECORD_VARIABLE, withTrialEffects } from './trial';

/** What a prologue tells the runtime. It holds nothing that would differ in another folder. */
interface ProjectNote extends Compilation {
  /** Jest's `rootDir`, from the file's folder. */
  root: string;
  /** Under our transformer, the name under which it has registered its configuration and options. */
  id?: string;
  /** Under stock babel-jest, the plugin's options. */
  choices?: Choices;
}

interface Registered {
  config: ProjectConfig;
  choices: Choices;
}

const registered = (): Map<string, Registered> => cached('jest projects', '', () => new Map<string, Registered>());

/** Lets the runtime find a project that our transformer serves. Returns its id. */
export function registerProject(config: ProjectConfig, choices: Choices): string {
  const { moduleNameMapper, modulePaths, moduleDirectories, moduleFileExtensions, haste, resolver, roots } = config;
  const { testEnvironment, testEnvironmentOptions, automock, resetModules, setupFiles, setupFilesAfterEnv } = config;
  const resolution = [moduleNameMapper, modulePaths, moduleDirectories, moduleFileExtensions, haste, resolver, roots];
  const environment = [/jsdom/.test(testEnvironment ?? ''), testEnvironmentOptions, automock, resetModules];
  const setup = [setupFiles, setupFilesAfterEnv];
  const id = hash(toPortable([resolution, environment, setup, choices], config.rootDir)).slice(0, 8);
  registered().set(`${config.rootDir}\0${id}`, { config, choices });
  return id;
}

/** The options of our transformer, if one has been used with this very configuration, or a copy of it. */
export function registeredChoices({ transform }: ProjectConfig): Choices | undefined {
  return [...registered().values()].findLast((project) => project.config.transform === transform)?.choices;
}

export function writeProjectNote(file: string, rootDir: string, note: Omit<ProjectNote, 'root'>): string {
  return toPortable({ root: toSlashes(path.relative(path.dirname(file), rootDir)), ...note }, rootDir);
}

/** JSON in which each path near `root` is written from `root`. */
function toPortable(value: unknown, root: string): string {
  const near = [...ancestors(root)].slice(0, -2);
  return JSON.stringify(value, (_, item: unknown) => {
    const isNear =
      typeof item === 'string' && [root, ...near].some((folder) => (item + path.sep).startsWith(folder + path.sep));
    return isNear ? `<rootDir>/${toSlashes(path.relative(root, item))}` : item;
  });
}

function openProject(text: string, file: string): Planner | undefined {
  if (currentTrial()?.isOff) return undefined;
  const root = path.resolve(path.dirname(file), (JSON.parse(text) as ProjectNote).root);
  const note = JSON.parse(text, (_, item: unknown) =>
    typeof item === 'string' && item.startsWith('<rootDir>/') ? path.join(root, item.slice('<rootDir>/'.length)) : item,
  ) as ProjectNote;
  const { toCommonJs, nodeInterop, copiesReexports, keepsTypeImports, moduleResolver } = note;
  const compilation = { toCommonJs, nodeInterop, copiesReexports, keepsTypeImports, moduleResolver };
  const project = note.id ? registered().get(`${root}\0${note.id}`) : findStockProject(root, file, note.choices ?? {});
  if (!project) return undefined;
  const choices = withTrialEffects(project.choices);
  const workspace = openJestWorkspace({ ...project, choices, variant: { mocks: 'exact', compilation }, file });
  workspace.store.save(false);
  // Workers last for one run, but in watch mode the main process sees many.
  if (isWatching()) workspace.refresh();
  return workspace.plannerWithin(0.002);
}

function findStockProject(root: string, file: string, choices: Choices): Registered {
  const { findProjectConfig } = require('./discover') as typeof import('./discover');
  return { config: findProjectConfig(root, file).config, choices };
}

function superviseIfAsked(): Supervision | undefined {
  if (!isDebugging() && !process.env[RECORD_VARIABLE] && !currentTrial()) return undefined;
  return (require('../reporter/supervise') as typeof import('../reporter/supervise')).supervise();
}

/**
 * Makes the runtime reachable from inside Jest's sandboxes. There, `require.constructor` is this realm's `Function`:
 * the one way out that needs no path, and that no mock, mapper or `resetModules` can touch.
 */
export function installRuntime(): void {
  const connect: Bridge['connect'] = (...args) => {
    // Jest also transforms files that it runs outside any sandbox: `globalSetup`, or ours if they are linked.
    if (args[2] === globalThis) return undefined;
    return cached('bridge', '', () => {
      const { Bridge } = require('../../runtime/bridge') as typeof import('../../runtime/bridge');
      return new Bridge(openProject, superviseIfAsked());
    }).connect(...args);
  };
  if (!('barrelBoost' in Function))
    Object.defineProperty(Function, 'barrelBoost', { value: connect, configurable: true });
}
