import { dependsOn, manifestIn } from '../../core/files/packages';
import { showFrom, type ShowPath } from '../../core/messages/describe';
import { EXIT, Failure, type Command } from '../command';
import { diffOf } from '../project/diff';
import { Drafts, type Draft } from '../project/drafts';
import { findRoot, locate } from '../project/sources';
import { print, printJson, withProgress } from '../terminal';
import { checkTool, type Check } from './check';
import { Unsafe } from './edits';
import type { Tool } from './tool';
import { findTools } from './tools';
import { usesNx } from './workspace';

/** One tool in the JSON that the command prints. */
type ToolResult = { tool: Tool['name']; file: string } & (
  | { status: 'ready' }
  | { status: 'edit'; diff: string; creates: boolean; ships?: string }
  | { status: 'paste'; why: string; lines: string[]; isOptional?: true; ships?: string }
);

const TYPE_ERRORS =
  'ts-jest reports type errors only in the files that it compiles, and a module that no test uses is not compiled. ' +
  'To find them all, run: tsc --noEmit';

export const init: Command = {
  usage: 'init [OPTIONS]',
  description:
    'Finds Jest, Vitest, Metro or Expo, and Babel, and shows the lines that set barrel-boost up in them.\n' +
    'Where it cannot edit a file safely, it prints what to paste. Once the lines are there, it checks\n' +
    "through each test script's own configuration that barrel-boost is on.",
  flags: {
    write: { help: 'add the lines' },
    babel: { help: "add the plugin to Babel's configuration too, which changes your builds" },
  },
  examples: ['init', 'init --write', 'init --write --babel'],

  async run(invocation) {
    if (invocation.operands.length > 0) throw new Failure("init takes no path. Run it in the project's folder.");
    const [root, files, show] = [findRoot(), new Drafts(), showFrom(locate('.'))];
    const tools = findTools(root, files, invocation.has('babel'));
    if (tools.length === 0) {
      throw new Failure(
        `found no Jest, Vitest, Metro, Expo or Babel in ${root}. Run init in the folder that has their configuration.`,
      );
    }
    const steps = tools.map((tool) => planStep(tool, files, show));
    const isWritten = invocation.has('write');
    if (isWritten) files.write(show);
    const isInPlace = ({ status }: ToolResult): boolean => status === 'ready' || isWritten;
    const checks = await withProgress((progress) =>
      tools.flatMap((tool, index) => {
        if (!isInPlace(steps[index] as ToolResult)) return [];
        progress.show(`Checking ${show(tool.file)}`);
        return checkTool(tool, show);
      }),
    );
    // Where Jest has answered, its transformers tell whether ts-jest checks types. Otherwise a mention of ts-jest must do.
    const checksTypes = checks.some((check) => check.status === 'on' && check.checksTypes);
    const mayCheckTypes = checks.every(({ status }) => status !== 'on') && mentionsTsJest(tools, root, files);
    const notes = [...unfollowedScript(checks, root, files), ...(checksTypes || mayCheckTypes ? [TYPE_ERRORS] : [])];

    if (invocation.has('json')) printJson('init', { written: isWritten, steps, checks, notes });
    else {
      const isOff = ({ file }: ToolResult): boolean =>
        checks.some((check) => check.file === file && check.status === 'off');
      const shown = steps.filter((step) => step.status !== 'ready' || !isOff(step));
      const hint = !isWritten && files.drafts.size > 0 ? ['Pass --write to add these lines.'] : [];
      print([...shown.flatMap((step) => describe(step, isWritten)), ...checks.map(describeCheck), ...notes, ...hint]);
    }
    return checks.some(({ status }) => status === 'off') ? EXIT.findings : EXIT.clean;
  },
};

function planStep(tool: Tool, files: Drafts, show: ShowPath): ToolResult {
  const place = { tool: tool.name, file: show(tool.file) };
  const creates = !files.isFile(tool.file);
  if (tool.isSetUp(creates ? '' : files.sourceOf(tool.file))) return { ...place, status: 'ready' };
  const ships = tool.ships && `This changes ${tool.ships}.`;
  if (tool.isOptional)
    return { ...place, status: 'paste', why: 'is read by webpack', lines: tool.paste, isOptional: true, ships };
  try {
    files.edit(tool.file, tool.edit);
    return { ...place, status: 'edit', diff: diffOf(place.file, files.drafts.get(tool.file) as Draft), creates, ships };
  } catch (error) {
    if (!(error instanceof Unsafe)) throw error;
    return { ...place, status: 'paste', why: error.message, lines: tool.paste, ships };
  }
}

/** A script such as `node scripts/test.js` or `craco test` may give Jest another configuration than the one we checked. */
function unfollowedScript(checks: Check[], root: string, files: Drafts): string[] {
  const script = manifestIn(root, files).scripts?.test;
  const isFollowed = checks.length === 0 || checks.some(({ scripts }) => scripts.length > 0) || usesNx(root, files);
  if (!script || isFollowed) return [];
  return [
    `The script "test" is ${JSON.stringify(script)}, which init cannot follow, so it was not checked. ` +
      'If barrel-boost is on there, running it with DEBUG=barrel-boost prints what becomes of each import.',
  ];
}

/** The sign of ts-jest for as long as Jest has not been asked. */
function mentionsTsJest(tools: Tool[], root: string, files: Drafts): boolean {
  const configs = tools.filter(({ name, file }) => name === 'Jest' && files.isFile(file));
  const isListed = configs.length > 0 && dependsOn(manifestIn(root, files), 'ts-jest');
  return isListed || configs.some(({ file }) => files.text(file).includes('ts-jest'));
}

function describeCheck(check: Check): string {
  const scripts = check.scripts.map((script) => JSON.stringify(script)).join(', ');
  const subject = scripts ? `${check.file} (script ${scripts})` : check.file;
  if (check.status === 'on') return `${check.tool}: checked, barrel-boost is on with ${subject}.`;
  const verdict = check.status === 'off' ? 'barrel-boost is OFF with' : 'could not check';
  return `${check.tool}: ${verdict} ${subject}: ${check.why}`;
}

function describe(step: ToolResult, isWritten: boolean): string[] {
  const { tool, file } = step;
  if (step.status === 'ready') return [`${tool}: ${file} is set up already.`];
  const lines = step.status === 'paste' ? step.lines : (step.diff.match(/^[+-].*/gm)?.slice(2) ?? []);
  return [`${tool}: ${titleOf(step, isWritten)}:`, ...lines.map((line) => `  ${line}`), step.ships ?? [], ''].flat();
}

function titleOf(step: Exclude<ToolResult, { status: 'ready' }>, isWritten: boolean): string {
  if (step.status === 'edit') {
    const verb = step.creates ? 'create' : 'change';
    return `${isWritten ? `${verb}d` : `would ${verb}`} ${step.file}`;
  }
  if (!step.isOptional) return `${step.file} ${step.why}, so add this by hand`;
  return `${step.file} ${step.why}, and is left as it is. To skip barrels there too, pass --write --babel, or add`;
}
