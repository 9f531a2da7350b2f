import path from 'node:path';
import type * as t from '@babel/types';
import { ancestors } from '../../core/files/paths';
import type { Snapshot } from '../../core/files/snapshot';
import { filesMatching } from './config-files';

/** As linters sort paths: part by part, whatever the case. */
export function comparePaths(a: string, b: string): number {
  const [x, y] = [a, b].map((source) => source.toLowerCase().replaceAll('/', '\0')) as [string, string];
  return x < y ? -1 : x > y ? 1 : 0;
}

/** Whether a file's imports look sorted, within each run of lines. One pair in order may be chance. */
export function hasSortedImports({ body }: t.Program): boolean {
  const imports = body
    .filter((node) => node.type === 'ImportDeclaration')
    .filter(({ specifiers }) => specifiers.length > 0);
  const pairs = imports.slice(1).flatMap((next, i) => {
    const previous = imports[i] as t.ImportDeclaration;
    return next.loc?.start.line === (previous.loc?.end.line ?? 0) + 1
      ? comparePaths(previous.source.value, next.source.value)
      : [];
  });
  return pairs.length > 1 && pairs.every((order) => order <= 0);
}

/** Whether an ESLint configuration above a file has a rule for the order of imports. It is searched, not run. */
export function isOrderChecked(file: string, files: Snapshot): boolean {
  const configs = [...ancestors(path.dirname(file))].flatMap((up) =>
    filesMatching(up, /^(\.eslintrc|eslint\.config\.)/, files),
  );
  return configs.some((config) => /import(-x)?\/order|import-sort|sort-imports/.test(files.textOrEmpty(config)));
}
