import type * as t from '@babel/types';

/** A text to put in place of the characters from `start` up to `end`. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

export const startOf = (node: t.Node | t.Comment): number => node.start ?? 0;
export const endOf = (node: t.Node | t.Comment): number => node.end ?? 0;

export const insert = (offset: number, text: string): Edit => ({ start: offset, end: offset, text });

/** The edit that writes `text` over a node. */
export const over = (node: t.Node, text: string): Edit => ({ start: startOf(node), end: endOf(node), text });

/** The edits may come in any order, and must not overlap. All their offsets are those of `text`. */
export function applyEdits(text: string, edits: Edit[]): string {
  let result = '';
  let position = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}
