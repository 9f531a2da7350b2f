import type { ParserPlugin } from '@babel/parser';
import type { File } from '@babel/types';
import { isTypeScript } from '../files/paths';
import { parse } from './babel-packages';

const PROPOSALS: ParserPlugin[] = [
  'decoratorAutoAccessors',
  'exportDefaultFrom',
  'deprecatedImportAssert',
  'explicitResourceManagement',
  'doExpressions',
  'throwExpressions',
  'functionBind',
];

/** Parses whichever dialect the file is in. Throws the first dialect's error where none fits. */
export function parseSource(text: string, file: string, attachComment = false): File {
  let firstError: unknown;
  for (const plugins of dialectsOf(text, file)) {
    try {
      return parse(text, {
        sourceType: 'unambiguous',
        allowReturnOutsideFunction: true,
        allowUndeclaredExports: true,
        attachComment,
        plugins: [...plugins, ...PROPOSALS],
      });
    } catch (error) {
      firstError ??= error;
    }
  }
  throw firstError;
}

function* dialectsOf(text: string, file: string): Generator<ParserPlugin[]> {
  const flow: ParserPlugin[] = ['jsx', 'flow'];
  let languages: ParserPlugin[][];
  if (file.endsWith('.tsx')) languages = [['jsx', 'typescript']];
  else if (isTypeScript(file))
    languages = [[['typescript', { dts: /\.d\.[cm]?ts$/.test(file) }]], ['jsx', 'typescript']];
  else languages = text.includes('@flow') ? [flow] : [['jsx'], flow, ['jsx', 'typescript']];
  for (const decorators of ['decorators-legacy', 'decorators'] as const) {
    for (const language of languages) yield [...language, decorators];
  }
}
