import { isUtf8 } from 'node:buffer';

/** A well-formed UTF-8 sequence of several bytes, or else one stray byte, in text that was read as Latin-1. */
const NOT_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;
const STRAY_BASE = 0xdc00;

/** Reads UTF-8. Any other byte, as in a Latin-1 comment, becomes a lone surrogate that `encode` turns back into it. */
export function decode(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes
    .toString('latin1')
    .replace(NOT_ASCII, (run) =>
      run.length > 1
        ? Buffer.from(run, 'latin1').toString('utf8')
        : String.fromCharCode(STRAY_BASE + run.charCodeAt(0)),
    );
}

export function encode(text: string): Buffer {
  const parts = text.split(/([\udc80-\udcff])/u);
  return Buffer.concat(
    parts.map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - STRAY_BASE) : Buffer.from(part))),
  );
}

export function splitByteOrderMark(text: string): [byteOrderMark: string, rest: string] {
  return text.startsWith('\ufeff') ? ['\ufeff', text.slice(1)] : ['', text];
}

/** The line end in use at `offset`. */
export function lineEndOf(text: string, offset = 0): string {
  return (/\r\n?|\n/.exec(text.slice(offset)) ?? /\r\n?|\n/.exec(text))?.[0] ?? '\n';
}

export function stringLiteral(value: string, quote: string): string {
  const escaped = JSON.stringify(value)
    .slice(1, -1)
    .replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
  if (quote === '"') return `"${escaped}"`;
  return `'${escaped.replace(/\\.|'/g, (match) => (match === "'" ? "\\'" : match === '\\"' ? '"' : match))}'`;
}

const isIdentifierName = (name: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);

/** A name as it is written in an import or an export: `a`, or `'two words'`. */
export const writtenName = (name: string, quote: string): string =>
  isIdentifierName(name) ? name : stringLiteral(name, quote);
