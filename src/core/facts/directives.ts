import type * as t from '@babel/types';

const DIRECTIVE = /@(?:babel-jest-boost|barrel-boost)\s+no-boost(-next)?(?![\w-])/;

/** A comment that begins as a directive does. */
const ATTEMPT = /^[\s*]*@(?:babel-jest-boost|barrel-boost)(?![/@\w])[\s:-]*\S*/i;

/** The `no-boost` and `no-boost-next` comments of a file. */
export class Directives {
  readonly coversFile: boolean = false;
  readonly mistyped?: { word: string; line: number };
  /** Where each `no-boost-next` comment ends. */
  private readonly offsets: number[] = [];

  constructor(comments: readonly t.Comment[] | null | undefined) {
    for (const { value, end, loc } of comments ?? []) {
      const match = value.includes('no-boost') && DIRECTIVE.exec(value);
      const word = match
        ? undefined
        : ATTEMPT.exec(value)?.[0]
            .replace(/^[\s*]*/, '')
            .trim();
      if (word) this.mistyped ??= { word, line: loc?.start.line ?? 1 };
      if (!match) continue;
      if (match[1]) this.offsets.push(end ?? 0);
      else this.coversFile = true;
    }
  }

  get hasNext(): boolean {
    return this.offsets.length > 0;
  }

  /** Of a file's imports, requires and mock calls, the first after each `no-boost-next`. */
  covered<N extends t.Node>(candidates: N[]): Set<N> {
    if (!this.hasNext) return new Set();
    const inOrder = candidates.toSorted((a, b) => (a.start ?? 0) - (b.start ?? 0));
    return new Set(this.offsets.flatMap((offset) => inOrder.find(({ start }) => (start ?? -1) >= offset) ?? []));
  }
}
