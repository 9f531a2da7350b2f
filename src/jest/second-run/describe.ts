import { stripVTControlCharacters } from 'node:util';
import { forShell, printable, showFrom, type ShowPath } from '../../core/messages/describe';
import type { Outcome } from './base-runner';
import { failuresOf, findCuredFailure, isUnwrittenSnapshot } from './failures';
import type { Job } from './jobs';

/** How many characters of a first run's error the notice shows. */
const SHOWN_OF_ERROR = 200;

interface RetriedFile {
  file: string;
  /** Why its first run was discarded. */
  reason?: string;
}

/** The test files that needed a run with nothing skipped. */
export interface Findings {
  /** They did better in their second run. */
  rescued: RetriedFile[];
  /** Their second run passed, and their first was discarded for a reason such as a call of `process.exit`. */
  mayHaveDiffered: RetriedFile[];
  /** They had no first run, because an earlier run of Jest put them in one of the two lists above. */
  remembered: RetriedFile[];
}

/** What the user is told when all test files have run. */
export function describeSecondRuns({ rescued, mayHaveDiffered, remembered }: Findings, show: ShowPath): string {
  const section = (findings: RetriedFile[], title: string): string[] => {
    const reasons = new Map(findings.map(({ file, reason }) => [show(file), reason]));
    const rows = [...reasons.keys()].sort().flatMap((file) => {
      const reason = reasons.get(file);
      const row = `  ${file}    to find the cause: npx barrel-boost verify -- ${argumentsFor(file)}`;
      return reason ? [row, `    ${reason}`] : [row];
    });
    return rows.length > 0 ? [`barrel-boost: ${title}`, ...rows] : [];
  };
  const lines = [
    ...section(
      rescued,
      'these failed, and did better in a retry without the plugin. They need a module that was loaded lazily, or are flaky.',
    ),
    ...section(
      mayHaveDiffered,
      'these were retried without the plugin, as their first run may have differed from plain Jest.',
    ),
    ...section(
      remembered,
      'these ran without the plugin, as they needed that before. Each is tried again when it changes, and now and then.',
    ),
  ];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

/** One line on why a first run was discarded, given how the second run ended. */
export function describeFirstRun(first: NonNullable<Job['discarded']>, second: Outcome): string | undefined {
  const failure = findCuredFailure(first.outcome, second);
  if (first.discardReasons.length > 0 || !failure) return first.discardReasons[0];
  const [withoutTrace = ''] = stripVTControlCharacters(failure.messages[0] ?? '').split(/\n\s+at /);
  const error = withoutTrace.replace(/\s+/g, ' ').trim();
  const shown = error.length > SHOWN_OF_ERROR ? `${error.slice(0, SHOWN_OF_ERROR)}...` : error;
  return `In its first run ${failure.name ? JSON.stringify(failure.name) : 'the file'} failed: ${shown}`;
}

/** Prints the first failure of a discarded run, so that someone at a terminal need not wait for the second run. */
export function showUnconfirmed(file: string, outcome: Outcome): void {
  if (!process.stderr.isTTY) return;
  const [failure, ...others] = failuresOf(outcome).filter((one) => !isUnwrittenSnapshot(one));
  if (!failure) return;
  const title = `${showFrom(process.cwd())(file)} failed, not yet confirmed. It will be retried without the plugin.`;
  const more = others.length > 0 ? `\n\n  and ${others.length} more` : '';
  process.stderr.write(
    `barrel-boost: ${printable(title)}\n${firstMessageOf(outcome) ?? failure.messages[0]}${more}\n\n`,
  );
}

/** The first failure as Jest has laid it out, with its code frame. Each begins with a line such as `  ● adds`. */
function firstMessageOf(outcome: Outcome): string | undefined {
  const all = 'result' in outcome ? outcome.result.failureMessage : undefined;
  return all?.split(/\n(?=\S* {2}\S*● )/)[0]?.trimEnd();
}

/** The arguments that name a test file. Jest reads a bare one as a regular expression, which `app/[id].test.js` defeats. */
function argumentsFor(file: string): string {
  const argument = file.startsWith('-') ? `./${file}` : file;
  return /^[\w./@-]+$/.test(argument) ? argument : `--runTestsByPath ${forShell(argument)}`;
}
