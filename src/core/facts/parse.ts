import type { ParseError, ParserOptions, ParserPlugin } from '@babel/parser';
import type { File } from '@babel/types';
import { path, withoutSpies } from '../files/builtins';
import { isDeclarationFile, isTypeScript } from '../files/paths';
import { tryResolve } from '../files/try-resolve';
import { parse } from './babel-packages';

const PROPOSALS: ParserPlugin[] = [
  'decoratorAutoAccessors',
  'exportDefaultFrom',
  ['importAttributes', { deprecatedAssertSyntax: true }],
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
      return parseWithAnyDecorators(text, {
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

/**
 * TypeScript takes a mixture that neither of Babel's plugins does. The legacy one reads `D()[k]` as the decorator, and
 * the standard one objects to a decorated parameter, but can go on:
 *
 *     class A { @D() [k](@D() x) {} }
 */
function parseWithAnyDecorators(text: string, options: ParserOptions): File {
  const isForParameter = ({ reasonCode }: ParseError): boolean => reasonCode === 'UnsupportedParameterDecorator';
  try {
    return parse(text, options);
  } catch (error) {
    if (!isForParameter(error as ParseError)) throw error;
    const file = parse(text, { ...options, errorRecovery: true });
    if (!file.errors?.every(isForParameter)) throw error;
    return file;
  }
}

/**
 * Also reads the Flow that Babel does not, such as `component` and `hook`. A project that has such files has
 * hermes-parser too. It turns them into plain functions, so the tree is for analysis and not for editing the text.
 */
export function parseAnyDialect(text: string, file: string): File {
  try {
    return parseSource(text, file);
  } catch (error) {
    const mayBeFlow = error instanceof SyntaxError && !isTypeScript(file);
    const tree = mayBeFlow ? withoutSpies(() => parseWithHermes(text, file)) : undefined;
    if (!tree) throw error;
    return tree;
  }
}

function parseWithHermes(text: string, file: string): File | undefined {
  try {
    const plugin = tryResolve('babel-plugin-syntax-hermes-parser', path.dirname(file));
    const paths = [path.dirname(plugin ?? file)];
    const hermes = require(require.resolve('hermes-parser', { paths })) as {
      parse(text: string, options: object): File;
    };
    // For an older React it would add an import.
    return hermes.parse(text, { babel: true, flow: 'all', reactRuntimeTarget: '19' });
  } catch {
    return undefined;
  }
}

function* dialectsOf(text: string, file: string): Generator<ParserPlugin[]> {
  const flow: ParserPlugin[] = ['jsx', 'flow'];
  let languages: ParserPlugin[][];
  if (file.endsWith('.tsx')) languages = [['jsx', 'typescript']];
  else if (isTypeScript(file)) languages = [[['typescript', { dts: isDeclarationFile(file) }]], ['jsx', 'typescript']];
  else languages = text.includes('@flow') ? [flow] : [['jsx'], flow, ['jsx', 'typescript']];
  for (const decorators of ['decorators-legacy', 'decorators'] as const) {
    for (const language of languages) yield [...language, decorators];
  }
}
