import type { Expression, Statement } from '../../facts/outline';
import { remember } from '../../files/remember';
import type { Module } from '../module';
import { emptyConduct, type CallName, type Conduct, type Finding } from './findings';
import {
  join,
  NOTHING,
  type Code,
  type HeapObject,
  type Imported,
  type List,
  type Owner,
  type Scope,
  type Value,
} from './values';

/** One call, before it is known what it calls. */
export interface Invocation {
  self: Value;
  args: List;
  /** For `new`: the class that was named, which for `super()` is not the one that is called. */
  newTarget?: Value;
  /** What the code calls it, for messages. */
  name: string;
  /** Nothing reads the result, so the call is there for its effect. */
  isDropped?: boolean;
  call?: CallName;
  /** What it turned out to call. */
  code?: Code;
}

/** A function that is running, or the top level. */
export interface Frame {
  module: Module;
  line: number;
  invocation?: Invocation;
  /** All that it has returned so far. */
  result: Value;
  /** The `return`, `break` and `continue` statements that may have been taken, and have not arrived yet. */
  jumps: string[];
  /** The region in which it was called. */
  region: number;
  /** A package called it under a condition. */
  isUnderPackageCondition: boolean;
  /** It runs once for the module, so each of its statements has a budget of its own. */
  isTopLevel: boolean;
  isInLoop?: boolean;
}

/** What a loop of unknown length has made so far, by the place in the code and the calls that led there. */
type Made = Map<unknown, unknown>;

/** The region of what stands for several objects at once, and so can only be added to. */
export const MANY = -1;

/** How many expressions and statements one top-level statement may take, in a thorough run and in a quick one. */
const BUDGET = { thorough: 30_000, quick: 6_000 };
/** After this many in all, a quick run follows no more calls of packages. A file of 500 schemas would take seconds. */
const BUDGET_FOR_PACKAGES = 20_000;

/**
 * The state of following one module's loading. The code is run in order on values that stand for all that they may be.
 * Where a condition cannot be told, both arms run, and each adds to what is there instead of replacing it.
 */
export abstract class Run implements Owner {
  readonly conduct: Conduct = emptyConduct();
  /** Whether it is worth proving the module pure. In tests only effects count, and other packages are left unread. */
  readonly isThorough: boolean;
  isIncomplete = false;
  /** Code that was not followed holds one of its functions, and may call it at any time. */
  hasHandedOutCode = false;
  /** How many calls so far were not followed. */
  unfollowedCalls = 0;
  /** What the functions that are followed only once have returned. See `isRepeatable`. */
  readonly plainResults = new Map<HeapObject, Value>();
  /**
   * Names a stretch of code that runs whole or not at all. Region 0 is what surely runs, under no condition. Only what was made in the same stretch can be overwritten:
   *
   *     let a = 1;  a = 2;  if (unknown) a = 3;     `a` is 2 or 3
   */
  region = 0;
  readonly frames: Frame[];
  /** All that has been thrown, which is what a `catch` may get. */
  thrown = NOTHING;
  /** Rises whenever a value gains a choice. */
  private growth = 0;
  private numbersTaken = 0;
  private openTries = 0;
  private silenced = 0;
  private steps = 0;
  private allSteps = 0;
  private made?: Made;
  private readonly lookups: (CallName | undefined)[] = [];

  constructor(readonly subject: Module) {
    this.isThorough = subject.project.policy.ships;
    const top = { module: subject, line: 0, result: NOTHING, jumps: [], region: 0 };
    this.frames = [{ ...top, isUnderPackageCondition: false, isTopLevel: true }];
  }

  // These call each other, as the language's parts do. Each is written in the file of its job.
  abstract evaluate(expression: Expression, scope: Scope): Value;
  /** False where the statement surely does not end normally. */
  abstract execute(statement: Statement, scope: Scope): boolean;
  abstract call(callee: Value, invocation: Invocation): Value;
  /** An undefined key stands for any. */
  abstract get(object: Value, key: string | undefined): Value;
  /** What an import is. With `read`, a quick run leaves a package unread. */
  abstract lookUp(imported: Imported, purpose: 'read' | 'use'): Value;
  /** Another module once it has loaded, or undefined where that cannot be known. */
  abstract loaded(module: Module): Scope | undefined;

  get frame(): Frame {
    return this.frames[this.frames.length - 1] as Frame;
  }

  /** Whether the code that is running is an installed package's, and not the module's own. */
  get isInPackage(): boolean {
    const { module } = this.frame;
    return module.isInstalled && module !== this.subject;
  }

  /** Whether the running function gets here only under a condition of its own. */
  get isConditional(): boolean {
    return this.region !== this.frame.region;
  }

  get isUnderPackageCondition(): boolean {
    return this.isInPackage && (this.isConditional || this.frame.isUnderPackageCondition);
  }

  /** The value with each import in it looked up. */
  resolve(value: Value, purpose: 'read' | 'use'): Value {
    if (!value.some(({ kind }) => kind === 'imported')) return value;
    return value.reduce(
      (all: Value, choice) => join(all, choice.kind === 'imported' ? this.lookUp(choice, purpose) : [choice]),
      NOTHING,
    );
  }

  /** Takes a number that no other region or symbol of this run has. */
  takeNumber(): number {
    this.numbersTaken += 1;
    return this.numbersTaken;
  }

  /** Starts a new region, for code that may or may not run. */
  branch(): void {
    this.region = this.takeNumber();
  }

  /** Runs code that may or may not run. */
  maybe<T>(work: () => T): T {
    const { region } = this;
    this.branch();
    const result = work();
    this.region = region;
    return result;
  }

  /** Runs the block of a `try`, which may stop at any point. */
  attempt<T>(work: () => T): T {
    this.openTries += 1;
    const result = this.maybe(work);
    this.openTries -= 1;
    return result;
  }

  /**
   * Runs code that may run any number of times, until a round adds no choice to any value:
   *
   *     let box = {};  while (unknown) box = { inner: box };
   *
   * Round one makes the second object, and adds it to `box`. Round two would make a third, and so on for ever. So `make`
   * gives the second one again, which now stands for many. Its `inner` gains a choice, and round three adds nothing.
   */
  repeat(work: () => void): void {
    const outer = this.made;
    this.made ??= new Map();
    for (let before = -1; before !== this.growth;) {
      before = this.growth;
      this.maybe(work);
      if (!this.hasBudget()) break;
    }
    this.made = outer;
  }

  get isRepeating(): boolean {
    return !!this.made;
  }

  /** Makes an object or a scope. In `repeat`, all that one place makes count as one, or else the rounds would never end. */
  make<T>(place: unknown, create: (region: number) => T): T {
    if (!this.made) return create(this.region);
    return remember(this.made, place, () => {
      this.growth += 1;
      return create(MANY);
    }) as T;
  }

  /** Keeps what `work` makes apart from what the same code makes for another place. */
  at<T>(place: unknown, work: () => T): T {
    const outer = this.made;
    if (!outer) return work();
    const inner = remember(outer, 'inner', () => new Map()) as Made;
    this.made = remember(inner, place, () => new Map()) as Made;
    const result = work();
    this.made = outer;
    return result;
  }

  /** Whether a write surely happens once, to this one object or scope, and so replaces what was there. */
  canOverwrite({ region }: HeapObject | Scope): boolean {
    return region === this.region && this.openTries === 0;
  }

  /** Whether code that was not followed may have changed an object or a scope since it was made. */
  mayHaveChanged({ owner }: HeapObject | Scope): boolean {
    return owner !== this || this.hasHandedOutCode;
  }

  /** `join`, for a value that is kept. */
  add(old: Value, added: Value): Value {
    const joined = join(old, added);
    if (joined !== old) this.noteGrowth();
    return joined;
  }

  noteGrowth(): void {
    this.growth += 1;
  }

  spend(steps = 1): void {
    this.steps += steps;
    this.allSteps += steps;
  }

  /** Whether a call from the project's code into a package is still followed. */
  get entersPackages(): boolean {
    return this.isThorough || this.allSteps < BUDGET_FOR_PACKAGES || this.frame.module.isInstalled;
  }

  /** Starts a statement or a decorator. It has a budget of its own if it runs just once for the module. */
  renewBudget(): void {
    if (this.frame.isTopLevel && !this.frame.isInLoop && !this.isRepeating) this.steps = 0;
  }

  /** Asked before each call and each round of a loop. Work that is left out makes the module unknown. */
  hasBudget(): boolean {
    const hasSome = this.steps < (this.isThorough ? BUDGET.thorough : BUDGET.quick);
    if (!hasSome) this.giveUp('runs more code than is followed for one statement');
    return hasSome;
  }

  /** Notes code that was not run at all. */
  giveUp(cause: string): void {
    this.isIncomplete = true;
    this.noteUnknown(cause);
  }

  /** As `giveUp`, where the rest of the module is not run. That counts inside a call that is vouched for, too. */
  abandon(cause: string): void {
    this.silenced = 0;
    this.giveUp(cause);
  }

  /** Runs a call that is vouched for, only to learn its result. */
  silently<T>(work: () => T): T {
    this.silenced += 1;
    const result = work();
    this.silenced -= 1;
    return result;
  }

  /** Looks an import up. What is found on the way is put down to that import, which is what a user can vouch for. */
  lookingUp<T>(call: CallName | undefined, work: () => T): T {
    this.lookups.push(call);
    const result = work();
    this.lookups.pop();
    return result;
  }

  /** False inside a call that is vouched for. */
  get findingsCount(): boolean {
    return this.silenced === 0;
  }

  noteEffect(cause: string, call?: CallName): void {
    if (this.findingsCount) this.conduct.effect ??= this.describe(cause, call);
  }

  noteUnknown(cause: string, call?: CallName): void {
    if (this.findingsCount) this.conduct.unknown ??= this.describe(cause, call);
  }

  /** Notes a change to what another module has made. */
  noteChange(home: Module): void {
    if (!this.findingsCount) return;
    this.conduct.firstChange ??= this.describe("changes another module's object");
    this.conduct.changes[home.path] ??= (this.frames[0] as Frame).line;
  }

  noteTiming(reads: NonNullable<Conduct['timing']>['reads']): void {
    if (this.findingsCount && !this.frame.module.isInstalled)
      this.conduct.timing ??= { line: (this.frames[0] as Frame).line, reads };
  }

  private describe(cause: string, call?: CallName): Finding {
    const { frames } = this;
    const chain = frames.map(({ module, line }, i) => ({
      file: module.path,
      line,
      name: frames[i + 1]?.invocation?.name,
    }));
    // Vouching for a package's call helps every module that makes it, so it comes before one of the project's own.
    const calls = [...frames.map(({ invocation }) => invocation?.call), ...this.lookups, call].filter(
      (one) => one !== undefined,
    );
    const ofPackage = calls.find(({ from }) => !from.startsWith('.') && from !== 'globalThis');
    return { line: (frames[0] as Frame).line, cause, chain, call: ofPackage ?? calls[0] };
  }
}
