import { BUILD_ID, defaultCacheDirectory, DiskCache, hash } from '../core/cache/disk';
import { cached } from '../core/cache/process';
import { runsNativeModules } from './config/engine';
import { randomUUID } from '../core/files/builtins';
import type { Planner } from '../core/plan/planner';
import { digestAnswers, type PlanQuery } from '../core/rewrite/answers';
import { isWatching, openJestWorkspace, type JestWorkspaceRequest } from './project';

interface PlanRecord {
  request: JestWorkspaceRequest;
  queries: PlanQuery[];
  digest: string;
}

/** The value where plans cannot be recorded. No import is rewritten then, so what is cached under it cannot go stale. */
const UNRECORDED = 'unrecorded';

/**
 * Keeps stock babel-jest's cache fresh. Its key includes the JSON of Babel's options, and so whatever the plugin
 * function's `toJSON` returns, which is `value`. That call names no file, so all files share one value. The plans that
 * went into fixed output are recorded and checked at start-up, and the value changes when any of them has.
 *
 * Where modules wait, the output depends on no plan, and needs no record.
 */
class StockCacheKey {
  /** Undefined until babel-jest asks for it, which it never does for a plugin inside a preset. */
  private current?: { value: string; isRecording: boolean };
  private readonly directory = defaultCacheDirectory(process.cwd());

  /** Why fixed output could go stale in this process. */
  get refusal(): string | undefined {
    if (this.current === undefined)
      return "the plugin is inside a preset, where it cannot reach babel-jest's cache key";
    return this.current.isRecording
      ? undefined
      : 'the rewrite cannot be tracked in watch mode or with a read-only cache';
  }

  get value(): string {
    if (!this.current) {
      const { key, isRecording } = this.open();
      this.current = { value: `${BUILD_ID} ${key}`, isRecording };
    }
    return this.current.value;
  }

  record(request: JestWorkspaceRequest, planner: Planner, queries: PlanQuery[]): void {
    if (!this.current?.isRecording || queries.length === 0) return;
    const digest = digestAnswers(planner, request.file, queries);
    // Jest keeps the output of a file's earlier texts too, so each set of queries has a record of its own.
    this.recordsOf(this.value).write(JSON.stringify([request, queries]), { request, queries, digest });
  }

  private recordsOf(value: string): DiskCache<PlanRecord> {
    return new DiskCache(this.directory, `plans-${hash(value)}`);
  }

  /** Checks the recorded plans, and gives the stored key if all are current, or else stores a new one. */
  private open(): { key: string; isRecording: boolean } {
    const unrecorded = { key: UNRECORDED, isRecording: false };
    const keys = new DiskCache<string>(this.directory, 'cache-keys');
    const project = process.cwd();
    const stored = keys.readOrCreate(project, randomUUID());
    if (stored === undefined) return unrecorded;
    const records = this.recordsOf(`${BUILD_ID} ${stored}`);
    const plans = records.readAll();
    // Watch mode rewrites no import. It may share the cache of other runs only if they rewrite none either.
    if (isWatching())
      return plans.length === 0 && !runsNativeModules() ? { key: stored, isRecording: false } : unrecorded;

    const areCurrent = plans.every(isCurrent);
    // Another worker may have stored a new key, and cleared the records, while we were reading them.
    const latest = keys.read(project);
    if (latest !== stored && latest !== undefined) return this.open();
    // The probe shows whether the cache can be written, as each record must be.
    if (areCurrent) return keys.write('probe', '') ? { key: stored, isRecording: true } : unrecorded;

    // Workers that start together must arrive at the same new key, so it is not random.
    const key = hash(stored);
    if (!keys.write(project, key)) return unrecorded;
    records.clear();
    return { key, isRecording: true };
  }
}

function isCurrent(record: PlanRecord | undefined): boolean {
  if (!record) return false;
  const { request, queries, digest } = record;
  return digestAnswers(openJestWorkspace(request).planner, request.file, queries) === digest;
}

export const stockCacheKey = (): StockCacheKey => cached('stock cache key', '', () => new StockCacheKey());
