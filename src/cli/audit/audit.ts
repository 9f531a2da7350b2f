import { EXIT, Failure, type Command } from '../command';
import { draftChanges } from '../fix/draft';
import { SURVEY_FLAGS, Surveyor } from '../survey/survey';
import { print, printJson, withProgress } from '../terminal';
import { Costs } from './costs';
import { toHtml } from './html/html';
import { buildPageData } from './html/page-data';
import { toMarkdown } from './markdown';
import { buildReport } from './report';
import { SCREEN, toSummary } from './summary';
import { TOP, toText } from './text';

/** A comment on a pull request has room for about this many imports in each list. */
const MARKDOWN_LIMIT = 50;

export const audit: Command = {
  usage: 'audit [PATHS] [OPTIONS]',
  description:
    'Ranks barrels by the needless modules that they cost their importers, and names the changes that would\n' +
    'save the most. With --all it lists each import through a barrel, ambiguous names, cycles and side effects.',
  flags: {
    all: { help: 'list everything, even if that takes more than one screen' },
    check: { help: 'exit with 1 if an import can be direct or a name is ambiguous' },
    format: { value: 'NAME', help: 'text (the default), markdown, html or json' },
    limit: {
      value: 'N',
      help: `list the N costliest barrels and imports (default in Markdown: ${TOP} barrels, ${MARKDOWN_LIMIT} imports)`,
    },
    ...SURVEY_FLAGS,
  },
  examples: [
    'audit src --limit 10',
    'audit --check',
    'audit src --format markdown > audit.md',
    'audit --format html > audit.html',
  ],

  async run(invocation) {
    const format = invocation.has('json') ? 'json' : (invocation.value('format') ?? 'text');
    if (!['text', 'markdown', 'html', 'json'].includes(format)) {
      throw new Failure(`--format must be text, markdown, html or json, not "${format}".`);
    }
    const given = invocation.value('limit');
    if (given && !/^\d+$/.test(given)) throw new Failure(`--limit must be a whole number, not "${given}".`);
    const asked = given ? Number(given) : invocation.has('all') ? Infinity : undefined;

    const { report, page } = await withProgress(async (progress) => {
      const surveyor = await Surveyor.open(invocation, progress, 'report');
      // `--check` must not fail on an import that `fix` keeps for the project's linter, and only a trial shows those.
      const survey = invocation.has('check')
        ? (await draftChanges(surveyor, false, progress)).first
        : surveyor.survey();
      surveyor.files.discard();
      const costs = new Costs();
      const report = buildReport(survey, costs, surveyor.show, progress);
      return {
        report,
        page: format === 'html' && toHtml(buildPageData(report, survey, costs, surveyor.show, progress)),
      };
    });
    if (page) process.stdout.write(page);
    else if (format === 'json') printJson('audit', report);
    else if (format === 'markdown') print(toMarkdown(report, asked ?? MARKDOWN_LIMIT, asked ?? TOP));
    else {
      const lines = toText(report, asked ?? Infinity, asked ?? TOP);
      print(asked === undefined && lines.length > SCREEN ? toSummary(report) : lines);
    }
    const hasFindings = report.summary.fixable > 0 || report.ambiguous.length > 0;
    return invocation.has('check') && hasFindings ? EXIT.findings : EXIT.clean;
  },
};
