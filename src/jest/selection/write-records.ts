import type { Equipment } from '../config/jest-api';
import type { Dependencies } from '../../selection/dependencies';
import { selections } from './selections';
import type { FileOutcome, Test } from './jest-run';
import { openRecordStore, tokenOf } from './record-store';

/** Records how the test files of one project ended. `startedAt` is when the run began. */
export function writeRecords(outcomes: Map<Test, FileOutcome>, equipment: Equipment, startedAt: number): void {
  const [sample] = [...outcomes.keys()] as [Test];
  const store = openRecordStore(sample.context.config, equipment);
  const token = tokenOf(sample.context);
  const selection = selections().get(sample);
  const green = new Map<string, Dependencies>();
  for (const [{ path }, { hasFailed, neededPlain, dependencies }] of outcomes) {
    if (hasFailed) {
      store.write(path, { kind: 'failed' });
    } else if (neededPlain) {
      store.write(path, { kind: 'loads-everything' });
    } else if (!dependencies) {
      // A run with nothing skipped does not show what the file needs. But the file must no longer count as failed.
      if (store.kindOf(path) === 'failed') store.write(path, { kind: 'unrecorded' });
    } else if (selection || !token || !store.isUpToDate(path, token)) {
      // Writing a green record takes the graph of all files. A full run after no edit is spared that.
      green.set(path, dependencies);
    }
  }
  if (green.size === 0) return;

  const { openGraph } = require('./open-graph') as typeof import('./open-graph');
  const { Records } = require('../../selection/records') as typeof import('../../selection/records');
  new Records(selection?.graph ?? openGraph(sample, equipment), store).write({
    dependencies: green,
    startedAt: selection?.startedAt ?? startedAt,
    otherFiles: selection?.otherFiles ?? [],
    token,
  });
}
