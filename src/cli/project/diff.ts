import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import type { Draft } from './drafts';

export function diffOf(file: string, { before = '', after }: Draft, newName = `b/${file}`): string {
  const options = { headerOptions: FILE_HEADERS_ONLY, context: 3 };
  return createTwoFilesPatch(`a/${file}`, newName, before, after, undefined, undefined, options);
}
