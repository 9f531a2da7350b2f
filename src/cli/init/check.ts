// Asks the tool itself, with each script's own arguments and variables, whether we are on.
import { createRequire } from 'node:module';
import path from 'node:path';
import { configArguments } from '../../jest/config/arguments';
import { readInChildProcess } from '../../jest/config/discover';
import type { ProjectConfig } from '../../jest/config/jest-api';
import type { ShowPath } from '../../core/messages/describe';
import { isOffValue } from '../../core/settings/switch';
import { readVitestProjects } from '../verify/vitest';
import { PACKAGE } from './edits';
import { configFlagOf, type TestCommand } from '../project/scripts';
import type { Tool } from './tool';

/** `unknown` is for a tool that cannot be asked yet, as something is not installed. */
type State = { status: 'on'; checksTypes?: boolean } | { status: 'off' | 'unknown'; why: string };

/** One check in the JSON that the command prints. */
export type Check = State & { tool: Tool['name']; file: string; scripts: string[] };

/** Checks each distinct way in which a tool's configuration is used. */
export function checkTool({ name, file, commands = [] }: Tool, show: ShowPath): Check[] {
  const checks = new Map<string, Check>();
  for (const command of commands) {
    const args = name === 'Jest' ? configArguments(command.args) : vitestConfigArguments(command.args);
    const key = JSON.stringify([command.folder, args, command.env]);
    const check = checks.get(key) ?? {
      tool: name,
      file: show(file),
      scripts: [],
      ...stateOf(name, { ...command, args }, show),
    };
    if (command.script) check.scripts.push(command.script);
    checks.set(key, check);
  }
  return [...checks.values()];
}

function vitestConfigArguments(args: string[]): string[] {
  const file = configFlagOf(args);
  return file ? ['--config', file] : [];
}

function stateOf(tool: Tool['name'], command: TestCommand, show: ShowPath): State {
  if (isOffValue(command.env.BARREL_BOOST))
    return { status: 'unknown', why: 'the script itself sets BARREL_BOOST=off' };
  const needed = tool === 'Vitest' ? [PACKAGE, 'vitest'] : [PACKAGE];
  const missing = needed.find((name) => !isInstalledFor(command.folder, name));
  if (missing) return { status: 'unknown', why: `${missing} is not installed. Run: npm install --save-dev ${missing}` };
  return tool === 'Jest' ? stateOfJest(command, show) : stateOfVitest(command);
}

/** It resolves as a file in `folder` would. Our own `require` would always find this package, as it is inside it. */
function isInstalledFor(folder: string, name: string): boolean {
  try {
    return !!createRequire(path.join(folder, 'package.json')).resolve(`${name}/package.json`);
  } catch {
    return false;
  }
}

const unreadable = (error: string): State => ({
  status: 'off',
  why: `the configuration cannot be read: ${error
    .replace(/\n\s+at .*/g, '')
    .replace(/\s+/g, ' ')
    .trim()}`,
});

function stateOfJest({ folder, args, env }: TestCommand, show: ShowPath): State {
  const { configs, error } = readInChildProcess(folder, args, { NODE_ENV: 'test', ...env });
  if (error) return unreadable(error);
  const plain = configs.filter((config) => !config.barrelBoost).map(({ rootDir }) => show(rootDir) || '.');
  if (plain.length === 0) return { status: 'on', checksTypes: configs.some(reportsTypeErrors) };
  const where = configs.length > 1 ? ` for ${[...new Set(plain)].join(', ')}` : '';
  return { status: 'off', why: `the configuration that Jest reads${where} has neither withBarrelBoost nor our runner` };
}

function stateOfVitest(command: TestCommand): State {
  const { projects, error } = readVitestProjects(command);
  if (error) return unreadable(error);
  const plain = projects.filter(({ hasPlugin }) => !hasPlugin).map(({ name }) => JSON.stringify(name));
  if (plain.length === 0) return { status: 'on' };
  if (projects.length === 1)
    return { status: 'off', why: 'the configuration that Vitest reads does not have the plugin' };
  const remedy = 'Add barrelBoost() to its plugins, or give an inline project "extends: true"';
  return { status: 'off', why: `the plugin is missing from the project ${plain.join(', ')}. ${remedy}` };
}

/** ts-jest checks a file's types as it compiles it, and jest-preset-angular is built on it. */
const reportsTypeErrors = ({ transform = [] }: ProjectConfig): boolean =>
  transform.some(([, transformer, options]) => {
    const { diagnostics, isolatedModules } = (options ?? {}) as { diagnostics?: unknown; isolatedModules?: boolean };
    return /[\\/](ts-jest|jest-preset-angular)[\\/]/.test(transformer) && diagnostics !== false && !isolatedModules;
  });
