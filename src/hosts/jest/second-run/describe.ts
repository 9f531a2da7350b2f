import { printable, type ShowPath } from '../../../messages/describe';
import type { Schedule } from './schedule';

/** What the user is told at the end about the files that needed a run with nothing skipped. */
export function describeSecondRuns({ rescued, remembered }: Schedule, show: ShowPath): string {
  const section = (files: string[], title: string): string[] =>
    files.length === 0
      ? []
      : [
          `barrel-boost: ${title}`,
          ...[...new Set(files.map(show))]
            .sort()
            .map((file) => `  ${file}    to find the cause: npx barrel-boost verify -- ${forShell(file)}`),
        ];
  const lines = [
    ...section(
      rescued,
      'these failed, and did better in a second run with nothing skipped. They need a module that waited, or are flaky.',
    ),
    ...section(
      remembered,
      'these ran with nothing skipped, as they needed that before. Each is tried again when it changes.',
    ),
  ];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

function forShell(file: string): string {
  const argument = file.startsWith('-') ? `./${file}` : file;
  return /^[\w./@-]+$/.test(argument) ? argument : `--runTestsByPath '${argument.replaceAll("'", `'\\''`)}'`;
}
