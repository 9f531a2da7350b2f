import type * as t from '@babel/types';

/** `@ts-expect-error` and Flow's like it are errors on a line that has none, so they can be neither repeated nor moved. */
const EXACT = /^[\s*/]*(?:@ts-expect-error|\$Flow(?:FixMe|ExpectedError))/;
const FOR_NEXT_LINE =
  /^[\s*/]*(?:(?:es|ox)lint-disable-next-line|tslint:disable-next-line|@ts-ignore|biome-ignore\s|deno-lint-ignore\s|prettier-ignore\s*$)/;
const FOR_OWN_LINE = /^[\s*/]*(?:es|ox|ts)lint[-:]disable-line/;

/** The comments by which a linter or a type checker is told something about a statement. */
interface CheckerComments {
  above: t.Comment[];
  beside: t.Comment[];
  /** One of them expects an error on that very line. */
  isExact: boolean;
}

export function checkerCommentsOf({ loc }: t.Node, comments: t.Comment[]): CheckerComments {
  const [first, last] = [loc?.start.line ?? 0, loc?.end.line ?? 0];
  const above: t.Comment[] = [];
  for (let line = first, i = comments.findLastIndex((comment) => (comment.loc?.end.line ?? 0) < first); i >= 0; i--) {
    const comment = comments[i] as t.Comment;
    if (comment.loc?.end.line !== line - 1) break;
    line = comment.loc.start.line;
    if (FOR_NEXT_LINE.test(comment.value) || EXACT.test(comment.value)) above.unshift(comment);
  }
  const within = comments.filter(
    (comment) => comment.loc && comment.loc.start.line >= first && comment.loc.start.line <= last,
  );
  const isExact = [...above, ...within].some(({ value }) => EXACT.test(value));
  const beside = within.filter(({ value, loc: own }) => FOR_OWN_LINE.test(value) && own?.start.line === last);
  return { above, beside, isExact };
}

export const hasAny = ({ above, beside, isExact }: CheckerComments): boolean =>
  isExact || above.length + beside.length > 0;
