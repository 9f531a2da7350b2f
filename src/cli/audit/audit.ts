import { EXIT, Failure, type Command } from '../command';
import { SURVEY_FLAGS, Surveyor } from '../survey/survey';
import { print, printJson, withProgress } from '../terminal';
import { Costs } from './costs';
import { toHtml } from './html/html';
import { buildPageData } from './html/page-data';
import { toMarkdown } from './markdown';
import { buildReport } from './report';
import { TOP, toText } from './text';

/** A comment on a pull request has room for about this many imports in each list. */
const MARKDOWN_LIMIT = 50;

export const audit: Command = {
  usage: 'audit [PATHS] [OPTIONS]',
  description:
    'Ranks barrels by the needless modules that they cost their importers, and lists each import through\n' +
    'one, as it is and as it should be. It calls out ambiguous names, cycles and costly effects.',
  flags: {
    check: { help: 'exit with 1 if an import can be direct or a name is ambiguous' },
    format: { value: 'NAME', help: 'text (the default), markdown, html or json' },
    limit: {
      value: 'N',
      help: `list only the N costliest barrels and imports (default: ${TOP} barrels; all imports, or ${MARKDOWN_LIMIT} in Markdown)`,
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
    const limit = given ? Number(given) : format === 'markdown' ? MARKDOWN_LIMIT : Infinity;

    const { report, page } = await withProgress(async (progress) => {
      const surveyor = await Surveyor.open(invocation, progress, 'report');
      const survey = surveyor.survey();
      const costs = new Costs();
      const report = buildReport(survey, costs, surveyor.show, progress);
      return {
        report,
        page: format === 'html' && toHtml(buildPageData(report, survey, costs, surveyor.show, progress)),
      };
    });
    if (page) process.stdout.write(page);
    else if (format === 'json') printJson('audit', report);
    else print((format === 'markdown' ? toMarkdown : toText)(report, limit, given ? limit : TOP));
    const hasFindings = report.summary.fixable > 0 || report.ambiguous.length > 0;
    return invocation.has('check') && hasFindings ? EXIT.findings : EXIT.clean;
  },
};
