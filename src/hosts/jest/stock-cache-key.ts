import { BUILD_ID, defaultCacheDirectory, DiskCache, hash } from '../../cache/disk';
import { cached } from '../../cache/process';
import { runsNativeModules } from '../../config/jest/engine';
import { randomUUID } from '../../files/builtins';
import type { Planner } from '../../plan/planner';
import { digestAnswers } from '../../session/questions';
import type { Question } from '../../session/session';
import { isWatching, openJestWorkspace, type JestWorkspaceRequest } from './project';

interface PlanRecord {
  request: JestWorkspaceRequest;
  questions: Question[];
  digest: string;
}

/**
 * Keeps stock babel-jest's cache fresh. Its key holds the JSON of Babel's options, and so whatever the plugin
 * function's `toJSON` returns; but that call names no file. So the plans that went into fixed output are recorded,
 * and checked at start-up, and the one value for all files moves on when any of them has changed.
 *
 * Where modules wait, the output holds no plan, and needs no record.
 */
class StockCacheKey {
  private current?: string;
  private isRecording = false;
  private readonly directory = defaultCacheDirectory(process.cwd());

  /** Why fixed output could go stale in this process. */
  get refusal(): string | undefined {
    if (this.current === undefined)
      return "the plugin is inside a preset, where it cannot reach babel-jest's cache key";
    return this.isRecording ? undefined : 'the plan cannot be recorded, in watch mode or with a read-only cache';
  }

  get value(): string {
    this.current ??= `${BUILD_ID} ${this.open()}`;
    return this.current;
  }

  record(request: JestWorkspaceRequest, planner: Planner, questions: Question[]): void {
    if (!this.isRecording || questions.length === 0) return;
    const digest = digestAnswers(planner, request.file, questions);
    // Jest keeps the output of a file's earlier texts too, so each set of questions has a record of its own.
    this.recordsOf(this.value).write(JSON.stringify([request, questions]), { request, questions, digest });
  }

  private recordsOf(value: string): DiskCache<PlanRecord> {
    return new DiskCache(this.directory, `plans-${hash(value)}`);
  }

  private open(): string {
    const cacheKeys = new DiskCache<string>(this.directory, 'cache-keys');
    const key = process.cwd();
    const stored = cacheKeys.readOrCreate(key, randomUUID());
    if (stored === undefined) return 'unrecorded';
    const records = this.recordsOf(`${BUILD_ID} ${stored}`);
    const all = records.readAll();
    if (isWatching()) return all.length === 0 && !runsNativeModules() ? stored : 'unrecorded';

    // Workers that start together must arrive at the same new value.
    const cacheKey = all.every(isCurrent) ? stored : hash(stored);
    const latest = cacheKeys.read(key);
    if (latest !== stored && latest !== undefined) return this.open();
    this.isRecording = cacheKey === stored ? cacheKeys.write('probe', '') : cacheKeys.write(key, cacheKey);
    if (cacheKey !== stored && this.isRecording) records.clear();
    return this.isRecording ? cacheKey : 'unrecorded';
  }
}

function isCurrent(record: PlanRecord | undefined): boolean {
  if (!record) return false;
  const { request, questions, digest } = record;
  return digestAnswers(openJestWorkspace(request).planner, request.file, questions) === digest;
}

export const stockCacheKey = (): StockCacheKey => cached('stock cache key', '', () => new StockCacheKey());
