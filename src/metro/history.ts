import { DiskCache, hash } from '../core/cache/disk';
import { Premises, splitKey, withImporters, type Premise } from '../core/cache/premises';
import { isCode } from '../core/files/paths';
import { isDebugging } from '../core/messages/debug';
import type { Demand, Trim } from './trim';
import { resolverOf, type Planners, type Target } from './planners';
import type { Answers, Setup } from './protocol';

/** How one file was transformed. */
export interface Outcome {
  /** The answers that the worker was given. */
  given: Answers;
  /** A digest of the file's queries, and of the options under which they were answered. */
  queriesDigest: string;
  /** The barrels that its imports pass. */
  passed: string[];
}

/** How many modules a bundle left out. */
export interface LeftOutCount {
  count: number;
  /** A digest of the paths of the modules that it has. */
  modulesDigest: string;
}

/** How a release build ended. */
interface Ending {
  trims: [barrel: string, Trim][];
  leftOut?: LeftOutCount;
}

interface Stored extends Ending {
  /** A digest of our version and options. */
  optionsKey: string;
  /** For each setup, all that its planner has read: stamps, listings, and where each request led. */
  premises: [Setup, Premise[]][];
  /** By `outcomeKey`. */
  outcomes: Record<string, Outcome>;
  /** By `trimKey`, with null where a barrel stayed whole. */
  plannedTrims: Record<string, Trim | null>;
}

const outcomeKey = (file: string, trim: Trim | undefined): string =>
  trim ? `${file}\0${hash(JSON.stringify(trim))}` : file;

/** The path with which the key of an outcome or of a request begins. */
const pathIn = (key: string): string => key.split('\0', 1)[0] as string;

function trimKey(barrel: string, queriesDigest: string, { names, methods }: Demand): string {
  return `${barrel}\0${hash(JSON.stringify([queriesDigest, [...names].sort(), [...methods].sort()]))}`;
}

/**
 * What the last release build of one bundle decided, kept on disk, and what this one decides for the next. A decision
 * is taken over only while every file and every request behind it is as it was.
 */
export class History {
  private readonly disk: DiskCache<Stored>;
  private readonly last?: Stored;
  /**
   * The files that must be planned again. Undefined stands for all: there is no last build with these options, a file
   * such as package.json has changed, or DEBUG is on.
   */
  private readonly outdated?: Set<string>;
  private readonly outcomes: Stored['outcomes'] = {};
  private readonly plannedTrims: Stored['plannedTrims'] = {};
  /** By its JSON, each setup that a file had. */
  private readonly setups = new Map<string, Setup>();
  /** Whether this build has an outcome or a trim that the last one did not store. */
  private hasNewDecisions = false;

  /** `bundle` tells this bundle from the project's others. */
  constructor(
    private readonly planners: Planners,
    private readonly target: Target,
    private readonly bundle: string,
    private readonly optionsKey: string,
  ) {
    this.disk = new DiskCache(planners.cacheDirectory, 'metro builds');
    const stored = this.disk.read(bundle);
    this.last = stored?.optionsKey === optionsKey ? stored : undefined;
    // DEBUG prints each plan as it is made, so it needs all of them made again.
    this.outdated = this.last && !isDebugging() ? this.findOutdated(this.last) : undefined;
  }

  /** How the last build ended, if nothing has changed since. */
  get ending(): Ending | undefined {
    return this.outdated?.size === 0 ? this.last : undefined;
  }

  /** Whether the last build's plans for a file still hold. */
  isCurrent(file: string): boolean {
    return this.outdated?.has(file) === false;
  }

  /** How the last build transformed a file, whether or not that still holds. */
  lastOutcome(file: string, trim: Trim | undefined): Outcome | undefined {
    return this.last?.outcomes[outcomeKey(file, trim)];
  }

  noteOutcome(file: string, trim: Trim | undefined, setup: Setup, outcome: Outcome): void {
    this.outcomes[outcomeKey(file, trim)] = outcome;
    this.hasNewDecisions ||= outcome !== this.lastOutcome(file, trim);
    this.setups.set(JSON.stringify(setup), setup);
  }

  /** A barrel's trim for a demand: as it was last time, or else from `plan`. */
  rememberTrim(barrel: string, queriesDigest: string, demand: Demand, plan: () => Trim | undefined): Trim | undefined {
    const key = trimKey(barrel, queriesDigest, demand);
    if (!(key in this.plannedTrims)) {
      const known = this.isCurrent(barrel) ? this.last?.plannedTrims[key] : undefined;
      this.hasNewDecisions ||= known === undefined;
      this.plannedTrims[key] = known === undefined ? (plan() ?? null) : known;
    }
    return this.plannedTrims[key] ?? undefined;
  }

  /** Stores this build for the next one, unless it is the same as the last, or a file is too fresh to be known again. */
  save(ending: Ending): void {
    const { optionsKey, outcomes, plannedTrims, last } = this;
    const isSameEnding =
      JSON.stringify([ending.trims, ending.leftOut]) === JSON.stringify([last?.trims, last?.leftOut]);
    if (this.ending && isSameEnding && !this.hasNewDecisions) return;
    const premises: Stored['premises'] = [];
    for (const setup of this.setups.values()) {
      const taken = this.premisesOf(setup).takeNew();
      if (!taken) return;
      premises.push([setup, taken]);
    }
    this.disk.write(this.bundle, { optionsKey, premises, outcomes, plannedTrims, ...ending });
  }

  /**
   * The files to plan again, or undefined for all. A module's plans follow from that module and from what its requests
   * reach, so an edit outdates only the modules that lead to it. Any plan may rest on another file, such as a package.json.
   */
  private findOutdated(last: Stored): Set<string> | undefined {
    const outdated: string[] = [];
    for (const [setup, premises] of last.premises) {
      const stored = new Map(premises);
      const changed = this.premisesOf(setup).findChanged(stored.keys(), (key) => stored.get(key));
      if (changed.length === 0) continue;
      const imports = premises.flatMap(([key, target]): [string, string][] => {
        const [kind, subject] = splitKey(key);
        return kind === 'request' ? [[pathIn(subject), target]] : [];
      });
      const modules = new Set([...Object.keys(last.outcomes).map(pathIn), ...imports.flat()].filter(isCode));
      const edited = changed.filter(({ kind }) => kind !== 'request').map(({ subject }) => subject);
      if (!edited.every((file) => modules.has(file))) return undefined;
      // The facts store does not check each file of an installed package, so it is made to read those edited by hand.
      const { files, store } = this.planners.plannerFor(this.target, setup).project;
      for (const file of edited) if (files.isFile(file)) store.getChecked(file, files);
      const changedFiles = changed.map(({ subject }) => pathIn(subject));
      for (const file of withImporters(changedFiles, imports)) outdated.push(file);
    }
    return new Set(outdated);
  }

  /** Metro's resolver is asked again too, since a `resolveRequest` can change with no file that we know of. */
  private premisesOf(setup: Setup): Premises {
    const planner = this.planners.plannerFor(this.target, setup);
    return new Premises(planner.project.files, { request: resolverOf(planner).observer });
  }
}
