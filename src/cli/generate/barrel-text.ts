import { Failure } from '../command';
import { lineEndOf, splitByteOrderMark, stringLiteral } from '../project/source-text';

const START = '// barrel-boost:start (generated: edit outside these lines)';
const END = '// barrel-boost:end';
const BLOCK = /^\/\/ barrel-boost:start\b.*(?:\r\n?|\n)([^]*?)^\/\/ barrel-boost:end\b.*(?:\r\n?|\n|$)/m;

export const hasGeneratedBlock = (text: string): boolean => BLOCK.test(text);
/** The only lines that are ever generated. Anything else between the markers was put there by hand. */
const GENERATED = /^export (?:type )?(?:\*|\{.*\}) from (['"])\.\/(?:\\.|(?!\1)[^\\])*\1;?$/;

/** A barrel's text: the block that `generate` owns, and the hand-written code around it. */
export class BarrelText {
  readonly quote: string;
  readonly semicolon: string;
  /** The lines of the block. */
  readonly generated: string[];
  private readonly byteOrderMark: string;
  private readonly before: string;
  private readonly after: string;
  private readonly hasBlock: boolean;
  private readonly lineEnd: string;

  /** `name` is for messages. */
  constructor(whole: string, name: string) {
    const [byteOrderMark, text] = splitByteOrderMark(whole);
    const block = BLOCK.exec(text);
    this.byteOrderMark = byteOrderMark;
    this.hasBlock = !!block;
    this.before = block ? text.slice(0, block.index) : text;
    this.after = block ? text.slice(block.index + block[0].length) : '';
    this.lineEnd = lineEndOf(text);
    if (/^\s*\/\/ barrel-boost:(?:start|end)\b/m.test(this.handWritten)) {
      throw new Failure(
        `${name} must have one "barrel-boost:start" line and one "barrel-boost:end" after it. Correct those lines.`,
      );
    }
    // A formatter may have broken a long list into lines.
    const joined = (block?.[1] ?? '').replace(
      /^(export (?:type )?\{)\s*[\r\n]([^{}/]*?),?\s*\}/gm,
      (_, head: string, names: string) => {
        return `${head} ${names.trim().replace(/\s*[\r\n]\s*/g, ' ')} }`;
      },
    );
    this.generated = joined.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
    const foreign = this.generated.find((line) => !GENERATED.test(line.trim()));
    if (foreign !== undefined) {
      throw new Failure(
        `${name} has hand-written code in its generated block. Move it outside the markers:\n${foreign}`,
      );
    }
    const sample = /\bfrom\s*(['"]).*?\1(;?)/.exec(text);
    this.quote = sample?.[1] ?? "'";
    this.semicolon = sample?.[2] ?? ';';
  }

  /** Whether the block lists names, as `--named` writes it. */
  get isNamed(): boolean {
    return this.generated.some((line) => /^\s*export (?:type )?\{/.test(line));
  }

  /** Whether the block's paths have endings that they could do without. */
  get hasEndings(): boolean {
    return this.generated.some((line) => /\.jsx?['"];?\s*$/.test(line));
  }

  hasLineFor(source: string): boolean {
    const tail = ` from ${stringLiteral(source, this.quote)}${this.semicolon}`;
    return this.generated.some((line) => line.includes(tail));
  }

  /** The name under which the block has the default export of any of `sources`. */
  defaultNameOf(...sources: string[]): string | undefined {
    const tails = sources.flatMap((source) => ['"', "'"].map((quote) => `from ${stringLiteral(source, quote)}`));
    const lines = this.generated.filter((line) => tails.some((tail) => line.includes(tail)));
    return /[{,]\s*default as ([^\s,}]+)/.exec(lines.join())?.[1];
  }

  get handWritten(): string {
    return this.before + this.after;
  }

  /** The whole text with these lines as its block. A barrel that needs no block gets none. */
  withBlock(lines: string[]): string {
    const { byteOrderMark, before, after, lineEnd } = this;
    if (lines.length === 0 && !this.hasBlock) return byteOrderMark + before;
    const gap = this.hasBlock || before === '' ? '' : /[\r\n]$/.test(before) ? lineEnd : lineEnd + lineEnd;
    return byteOrderMark + before + gap + [START, ...lines, END, ''].join(lineEnd) + after;
  }
}
