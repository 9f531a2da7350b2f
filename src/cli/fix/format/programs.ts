// Biome and oxfmt are programs that format files on disk. The new texts are not on disk yet, and starting a program
// for each would take minutes. So they are put in a temporary copy of the folders, beside copies of the configuration.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { manifestIn } from '../../../core/files/packages';
import { ancestors, installPlacesOf, isInside, isInstalled } from '../../../core/files/paths';
import type { Snapshot } from '../../../core/files/snapshot';
import { filesMatching, findHome } from '../../project/config-files';
import { decode, encode } from '../../project/source-text';
import type { Formatter, Texts } from './formatter';

interface Program {
  name: string;
  packageName: string;
  configName: RegExp;
  /** They make it format all below the working directory, sort imports if it is set to, and lint nothing. */
  args: string[];
}

const PROGRAMS: Program[] = [
  {
    name: 'Biome',
    packageName: '@biomejs/biome',
    configName: /^\.?biome\.jsonc?$/,
    args: ['check', '--write', '--linter-enabled=false', '--vcs-enabled=false', '--no-errors-on-unmatched', '.'],
  },
  {
    name: 'oxfmt',
    packageName: 'oxfmt',
    configName: /^(\.oxfmtrc\.jsonc?|oxfmt\.config\.\w+)$/,
    args: ['--no-error-on-unmatched-pattern', '.'],
  },
];

const SHARED_CONFIG_NAME = /^(\.editorconfig|\.gitignore|\.prettierignore|package\.json)$/;
const TIME_LIMIT = 300_000;

/** Those that are installed for a file, and that a folder above it configures or depends on. */
export function findPrograms(file: string, files: Snapshot): Formatter[] {
  return PROGRAMS.flatMap((program) => {
    const home =
      findHome(file, { name: program.configName }, files) ?? findHome(file, { dependency: program.packageName }, files);
    const script = home && findScript(program, path.dirname(file), files);
    if (!script) return [];
    return {
      name: program.name,
      id: `${script} ${home}`,
      format: async (texts) => run(program, script, home, texts, files),
    };
  });
}

function findScript({ packageName }: Program, directory: string, files: Snapshot): string | undefined {
  for (const root of installPlacesOf(packageName, directory)) {
    const { bin } = manifestIn(root, files) as { bin?: string | Record<string, string> };
    const script = typeof bin === 'string' ? bin : bin?.[path.posix.basename(packageName)];
    if (script) return path.join(root, script);
  }
  return undefined;
}

function run(
  program: Program,
  script: string,
  home: string,
  given: Texts,
  files: Snapshot,
): { texts: Texts; error?: string } {
  const top = files.repositoryOf(home) ?? home;
  const temporary = fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-'));
  const copyOf = (file: string): string => path.join(temporary, path.relative(top, file));
  const put = (file: string, content: Buffer): void => {
    fs.mkdirSync(path.dirname(copyOf(file)), { recursive: true });
    fs.writeFileSync(copyOf(file), content);
  };
  try {
    const folders = new Set([...given.keys()].flatMap((file) => [...ancestors(path.dirname(file))]));
    for (const [file, text] of given) put(file, encode(text));
    for (const folder of [...folders].filter((one) => one === top || isInside(top, one))) {
      for (const file of configFilesIn(folder, program, files))
        if (isInside(top, file) && !given.has(file)) put(file, fs.readFileSync(file));
      const modules = path.join(folder, 'node_modules');
      if (files.isDirectory(modules)) fs.symlinkSync(modules, copyOf(modules), 'junction');
    }
    const options = { cwd: copyOf(home), encoding: 'utf8', timeout: TIME_LIMIT, maxBuffer: Infinity } as const;
    const { status, error, stderr, stdout } = spawnSync(process.execPath, [script, ...program.args], options);
    const texts = new Map([...given.keys()].map((file) => [file, decode(fs.readFileSync(copyOf(file)))]));
    const output = `${stderr}${stdout}`.replaceAll(temporary, top).trim();
    return { texts, error: status === 0 ? undefined : (error?.message ?? (output || `exit code ${status}`)) };
  } finally {
    fs.rmSync(temporary, { recursive: true, force: true });
  }
}

/** With the files that they name by a relative path, as in `"extends": ["./config/base.json"]`. */
function configFilesIn(folder: string, { configName }: Program, files: Snapshot): string[] {
  const configs = new Set(filesMatching(folder, configName, files));
  for (const config of configs) {
    for (const [, named = ''] of files.textOrEmpty(config).matchAll(/["'](\.{1,2}\/[^"'\n]+)["']/g))
      configs.add(path.resolve(path.dirname(config), named));
  }
  return [...filesMatching(folder, SHARED_CONFIG_NAME, files), ...configs].filter(
    (file) => files.isFile(file) && !isInstalled(file),
  );
}
