// Jest's side of a run of related tests.
import type { GlobalConfig, ProjectConfig } from '../config/jest-api';
import { path } from '../../core/files/builtins';
import { isInside, realPathOf } from '../../core/files/paths';
import type { Dependencies } from '../../selection/dependencies';

/** One of Jest's projects, with what Jest has found out about its files. */
export interface Context {
  config: ProjectConfig;
  hasteFS?: { getDependencies(file: string): string[] | null };
  moduleMap?: { getMockModule(name: string): string | undefined };
}

export interface Test {
  path: string;
  context: Context;
}

/** The outcome of a test file that Jest is told. */
export interface FileOutcome {
  hasFailed: boolean;
  /** Known only if modules waited in the run that counts. */
  dependencies?: Dependencies;
  /** It passes only with nothing skipped. */
  neededPlain?: boolean;
}

/** The settings that say which tests are wanted. `--watch`, `--changedSince` and `--lastCommit` all set `onlyChanged`. */
export interface RunConfig extends GlobalConfig {
  onlyChanged?: boolean;
  changedSince?: string;
  lastCommit?: boolean;
  changedFilesWithAncestor?: boolean;
  findRelatedTests?: boolean;
  nonFlagArgs?: string[];
  runTestsByPath?: boolean;
  onlyFailures?: boolean;
  testNamePattern?: string;
  collectTests?: boolean;
  testSequencer?: string;
  coverageDirectory?: string;
  outputFile?: string;
}

/** What Jest was asked to find the related tests of. */
export interface RelatedRun {
  changed: string[];
  /** The commit that Jest compared with. Absent where files were named. */
  since?: string;
  /** Coverage is also reported for what the changed test files import. */
  coversImportsOfTests: boolean;
}

/** What a run of related tests is about, or undefined for any other run. Jest has `changedFiles` from Git or Mercurial. */
export function relatedRunOf(config: RunConfig, changedFiles: Set<string> | undefined): RelatedRun | undefined {
  if (config.onlyFailures) return undefined;
  if (config.onlyChanged) {
    const hasAncestor = config.lastCommit || config.changedFilesWithAncestor;
    const since = hasAncestor ? 'HEAD^' : config.changedSince || 'HEAD';
    if (!changedFiles) return undefined;
    const changed = [...changedFiles].filter((file) => !isOutputOfJest(file, config));
    return { changed, since, coversImportsOfTests: !!config.collectCoverage };
  }
  if (!config.findRelatedTests || config.runTestsByPath || !config.nonFlagArgs?.length) return undefined;
  return { changed: config.nonFlagArgs.map((file) => realPathOf(path.resolve(file))), coversImportsOfTests: false };
}

const COVERAGE_REPORT = /[\\/](lcov\.info|clover\.xml|coverage-\w+\.json|lcov-report[\\/].+)$/;

/** Whether Jest wrote a file in an earlier run, as a report. Git lists it as changed unless it is told to ignore it. */
function isOutputOfJest(file: string, { coverageDirectory, outputFile }: RunConfig): boolean {
  if (outputFile && file === path.resolve(outputFile)) return true;
  return !!coverageDirectory && isInside(coverageDirectory, file) && COVERAGE_REPORT.test(file);
}
