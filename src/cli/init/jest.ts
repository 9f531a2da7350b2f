import path from 'node:path';
import { manifestIn } from '../../core/files/packages';
import { addTo } from '../../core/files/remember';
import type { Snapshot } from '../../core/files/snapshot';
import { jestConfigIn } from '../project/config-files';
import { addRunner, PACKAGE, Unsafe, usesEntry } from './edits';
import { configFlagOf, findCommands, type TestCommand } from '../project/scripts';
import { isModule, wrapperLines, wrapping, type Tool } from './tool';
import { usesNx } from './workspace';

const RUNNER = `${PACKAGE}/runner`;
/** A `react-scripts test` in package.json whose command does not name our runner yet. */
const CREATE_REACT_APP = /\breact-scripts test\b(?![^"&;|]*barrel-boost\/runner)/g;
/** Nx gives Jest these, so that ts-node can read a jest.config.ts whatever the project's tsconfig.json says. */
const NX_ENV = {
  TS_NODE_COMPILER_OPTIONS: '{"moduleResolution":"node10","module":"commonjs","customConditions":null}',
};

interface NxProject {
  targets?: Record<string, { options?: { jestConfig?: unknown } }>;
}

/**
 * Each configuration of Jest that the project's scripts, Nx or a bare `jest` would read. `isImplied` says that the root
 * runs Jest although it may have neither a script nor a configuration for it.
 */
export function findJest(root: string, members: string[], files: Snapshot, isImplied: boolean): Tool[] {
  const folders = [root, ...members];
  const createReactApps = folders.filter((folder) => findCommands(folder, 'react-scripts', files).some(runsTests));
  const byFile = new Map<string, TestCommand[]>();
  for (const folder of folders.filter((other) => !createReactApps.includes(other))) {
    for (const command of commandsIn(folder, root, files, isImplied)) {
      for (const file of configsOf(command, files)) addTo(byFile, file, command);
    }
  }
  // A monorepo's root may list Jest only to install it for the packages.
  const bare = path.join(root, 'jest.config.js');
  const isUnused = !files.isFile(bare) && byFile.get(bare)?.every(({ script }) => !script);
  if (isUnused && byFile.size + createReactApps.length > 1) byFile.delete(bare);
  return [
    ...createReactApps.map((folder) => createReactApp(path.join(folder, 'package.json'))),
    ...[...byFile].map(([file, commands]): Tool => ({ name: 'Jest', ...toolFor(file, files), commands })),
  ];
}

const runsTests = ({ args }: TestCommand): boolean => args[0] === 'test';

/** The ways in which Jest is run in a folder: by its scripts, by Nx, and by hand where no script does the same. */
function commandsIn(folder: string, root: string, files: Snapshot, isImplied: boolean): TestCommand[] {
  const scripted = findCommands(folder, 'jest', files);
  const own = jestConfigIn(folder, files);
  if (usesNx(root, files)) {
    // Nx runs each project's own configuration. The root's only lists those, and would start Nx if we read it.
    if (own && /\bgetJestProjects/.test(files.text(own))) return scripted.filter(({ args }) => configFlagOf(args));
    const { targets } = (files.json(path.join(folder, 'project.json')) ?? {}) as NxProject;
    const settings = Object.values(targets ?? {}).map((target) => target?.options?.jestConfig);
    const named = settings
      .filter((file) => typeof file === 'string')
      .map((file) => file.split('{projectRoot}').join(folder));
    const configs = new Set([own, ...named.map((file) => path.resolve(root, file))]);
    const found = [...configs].filter((file) => file !== undefined && files.isFile(file));
    if (found.length > 0)
      return [...scripted, ...found.map((file) => ({ folder, args: ['--config', `${file}`], env: NX_ENV }))];
  }
  // In a monorepo, a package's configuration may serve only as one of the root's `projects`, or as a base for others.
  const hasTestScript = !!manifestIn(folder, files).scripts?.test;
  const mayRunByHand = folder === root ? own || isImplied : own && hasTestScript;
  const isCovered = scripted.some(({ args }) => !configFlagOf(args)) || (!own && scripted.length > 0);
  return mayRunByHand && !isCovered ? [...scripted, { folder, args: [], env: {} }] : scripted;
}

/** The files with a command's configuration, which may not exist yet. For JSON in the script itself, that is package.json. */
function configsOf({ folder, args }: TestCommand, files: Snapshot): string[] {
  const flag = configFlagOf(args);
  if (flag?.startsWith('{')) return [path.join(folder, 'package.json')];
  const start = args.indexOf('--projects');
  const end = args.findIndex((argument, index) => index > start && argument.startsWith('-'));
  const projects = start < 0 ? [] : args.slice(start + 1, end < 0 ? undefined : end);
  return (projects.length > 0 ? projects : [flag ?? '.']).flatMap((name) => {
    const named = path.resolve(folder, name);
    if (files.isDirectory(named)) return jestConfigIn(named, files) ?? path.join(named, 'jest.config.js');
    return files.isFile(named) ? named : [];
  });
}

function toolFor(file: string, files: Snapshot): Omit<Tool, 'name'> {
  if (!files.isFile(file)) {
    const paste = wrapperLines('jest', isModule(file, files), '{}');
    return { file, paste, edit: () => `${paste.join('\n\n')}\n`, isSetUp: () => false };
  }
  if (!file.endsWith('.json')) return wrapping(file, 'jest', files);
  const isManifest = path.basename(file) === 'package.json';
  const edit = (text: string): string => {
    if (isManifest && !manifestIn(path.dirname(file), files).jest)
      throw new Unsafe("has a script that gives Jest's configuration itself");
    return addRunner(text, isManifest ? 'jest' : undefined);
  };
  return { file, edit, paste: [`"runner": "${RUNNER}"`], isSetUp: (text) => usesEntry(text, file, 'runner') };
}

/** Create React App refuses `runner` in package.json, and passes it on from the command line. */
const createReactApp = (file: string): Tool => ({
  name: 'Jest',
  file,
  edit: (text) => text.replace(CREATE_REACT_APP, `$& --runner ${RUNNER}`),
  paste: [`react-scripts test --runner ${RUNNER}`],
  isSetUp: (text) => text.search(CREATE_REACT_APP) < 0,
});
