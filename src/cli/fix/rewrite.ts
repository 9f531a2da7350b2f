import { addTo } from '../../core/files/remember';
import { Failure } from '../command';
import { isPastLimit } from '../survey/barrel-imports';
import type { MockEdit } from '../survey/mocks/mock-edits';
import { applyEdits, type Edit } from '../project/text-edits';
import type { Survey, Surveyor } from '../survey/survey';

/** Real projects settle in two or three. */
const MAX_ROUNDS = 20;

export interface Rewrite {
  /** The number of imports. */
  rewritten: number;
  movedMocks: MockEdit[];
  /** Of the files as they are on disk. */
  first: Survey;
  /** Of the drafts. */
  last: Survey;
}

/** One rewrite can undo a cycle and so allow another. Going on to the end leaves nothing for a second run. */
export function rewriteUntilSettled(surveyor: Surveyor): Rewrite {
  const first = surveyor.survey();
  const rewrite: Rewrite = { rewritten: 0, movedMocks: [], first, last: first };
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const { barrelImports, mockEdits } = rewrite.last;
    const direct = barrelImports.filter(({ edits }) => edits.length > 0);
    if (direct.length + mockEdits.length === 0) return rewrite;
    // A chain of thousands of barrels gets shorter by one limit's worth in each round, and would use up the rounds.
    if (round > 0 && barrelImports.some(isPastLimit)) return rewrite;

    const byFile = new Map<string, Edit[]>();
    for (const { edge, edits } of direct) for (const edit of edits) addTo(byFile, edge.from.path, edit);
    for (const { file, edit } of mockEdits) addTo(byFile, file, edit);
    for (const [file, edits] of byFile) surveyor.files.edit(file, (text) => applyEdits(text, edits));
    rewrite.rewritten += direct.length;
    rewrite.movedMocks.push(...mockEdits);
    rewrite.last = surveyDrafts(surveyor);
  }
  throw new Failure(
    `the imports did not settle in ${MAX_ROUNDS} rounds. Nothing was written; try fewer paths at once.`,
  );
}

/** Throws where a draft does not parse, which would be a fault of ours. */
export function surveyDrafts(surveyor: Surveyor): Survey {
  const survey = surveyor.survey();
  const broken = survey.unread.find(({ file }) => surveyor.files.drafts.has(file));
  if (broken) throw new Error(`Once rewritten, ${surveyor.show(broken.file)} ${broken.why}. Nothing was written.`);
  return survey;
}
