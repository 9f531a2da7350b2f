import { showFrom } from '../../messages/describe';
import { EXIT, Failure, type Command } from '../command';
import { diffOf } from '../project/diff';
import { Drafts } from '../project/drafts';
import { splitMark } from '../project/source-text';
import { findRoot, locate } from '../project/sources';
import { print, printJson } from '../terminal';
import { Unsafe } from './edits';
import { findTools, type Tool } from './tools';

/** One tool in the JSON that the command prints. */
type Step = { tool: Tool['name']; file: string } & (
  { status: 'ready' } | { status: 'edit'; diff: string } | { status: 'paste'; why: string; lines: string[] }
);

export const init: Command = {
  usage: 'init [OPTIONS]',
  description:
    'Finds Jest, Metro or Expo, and Babel, and shows the lines that set barrel-boost up in them.\n' +
    'Where it cannot edit a file safely, it prints what to paste.',
  flags: { write: { help: 'add the lines' } },
  examples: ['init', 'init --write'],

  async run(invocation) {
    if (invocation.operands.length > 0) throw new Failure("init takes no path. Run it in the project's folder.");
    const [root, files, show] = [findRoot(), new Drafts(), showFrom(locate('.'))];
    const tools = findTools(root, files);
    if (tools.length === 0) {
      throw new Failure(
        `found no Jest, Metro, Expo or Babel in ${root}. Run init in the folder that has their configuration.`,
      );
    }
    const steps = tools.map((tool): Step => {
      const place = { tool: tool.name, file: show(tool.file) };
      const before = files.isFile(tool.file) ? files.exactText(tool.file) : undefined;
      const [mark, text] = splitMark(before ?? '');
      if (tool.sign.test(text)) return { ...place, status: 'ready' };
      try {
        const draft = { before, after: mark + tool.edit(text) };
        files.propose(tool.file, draft);
        return { ...place, status: 'edit', diff: diffOf(place.file, draft) };
      } catch (error) {
        if (!(error instanceof Unsafe)) throw error;
        return { ...place, status: 'paste', why: error.message, lines: tool.paste };
      }
    });
    const isWritten = invocation.has('write');
    if (isWritten) files.write(show);
    if (invocation.has('json')) printJson('init', { written: isWritten, steps });
    else {
      const hint = !isWritten && files.drafts.size > 0 ? ['Pass --write to add these lines.'] : [];
      print([...steps.flatMap((step) => describe(step, isWritten)), ...hint]);
    }
    return EXIT.clean;
  },
};

function describe(step: Step, isWritten: boolean): string[] {
  const { tool, file } = step;
  if (step.status === 'ready') return [`${tool}: ${file} is set up already.`];
  const [title, lines] =
    step.status === 'paste'
      ? [`${file} ${step.why}, so add this by hand`, step.lines]
      : [`${isWritten ? 'changed' : 'would change'} ${file}`, step.diff.match(/^[+-].*/gm)?.slice(2) ?? []];
  return [`${tool}: ${title}:`, ...lines.map((line) => `  ${line}`), ''];
}
