import { isObject, type Exports } from './objects';
import { readWithoutUserCode } from './properties';

/** One thing that a test can change. `read` gives the very same value (`===`) for as long as nothing has changed. */
export interface Cell<Value = unknown> {
  read(): Value;
  write(value: Value): void;
}

/** The value of each cell at some time. It is the same array for as long as nothing changes, so `===` compares two. */
export type WorldState = readonly unknown[];

/** What undoes one `goTo`. */
export interface WayBack {
  /** The earlier state that the world was in, where one late load is inside another. Absent for the present. */
  from?: WorldState;
  /** Each cell that had to change, with the value that it had. */
  values: [Cell, unknown][];
}

/** What fake timers replace. */
const TIMERS = `setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate queueMicrotask Date Intl
  performance requestAnimationFrame cancelAnimationFrame requestIdleCallback cancelIdleCallback Temporal`.split(/\s+/);
const OF_PROCESS = ['nextTick', 'hrtime', 'env'];

/**
 * What a test changes around its modules. It can be put back to how it was when a module would have loaded:
 *
 * import { mode } from './settings';     // waits; it has `export const mode = process.env.MODE`
 * process.env.MODE = 'dark';
 * expect(mode).toBe(undefined);          // settings.js runs here, and must not see the change
 */
export class World {
  private readonly cells: Cell[] = [];
  /** Each cell's value when it was added. A WorldState from before that has no entry for the cell, and gets this one. */
  private readonly firstValues: unknown[] = [];
  private readonly watched = new WeakMap<object, Set<PropertyKey>>();
  private latest: WorldState = [];
  /** The earlier state that has been put back, while a late load runs. */
  private past?: WorldState;
  /** Whether the code that is running is known to change nothing, and whether only such code has run since `latest`. */
  private isQuiet = false;
  private isLatestCurrent = false;

  constructor(global: typeof globalThis, hostCells: Cell[]) {
    const { process } = global;
    for (const key of TIMERS) this.watch(global, key);
    for (const key of OF_PROCESS) this.watch(process, key);
    this.add(contentsCell(() => readWithoutUserCode(process, 'env') ?? {}));
    this.add(fakeClockCell(global));
    for (const cell of hostCells) this.add(cell);
  }

  private add<Value>(cell: Cell<Value>): void {
    this.cells.push(cell);
    this.firstValues.push(cell.read());
  }

  /** Makes a property part of the world. Call it before the property first changes. */
  watch(holder: unknown, key: PropertyKey): void {
    if (!isObject(holder)) return;
    const keys = this.watched.get(holder) ?? new Set();
    if (keys.has(key)) return;
    this.watched.set(holder, keys.add(key));
    this.add(propertyCell(holder, key));
  }

  /** As `watch`, for the last property of a path such as `['navigator', 'language']`. */
  watchPath(root: unknown, path: string[]): void {
    // A holder that is not there yet cannot have been seen by a module that waits.
    this.watch(path.slice(0, -1).reduce(readWithoutUserCode, root), path.at(-1) as string);
  }

  /** Call it when other code begins to run. Reading all cells is slow, so it is not repeated while that code `isQuiet`. */
  noteCode(isQuiet: boolean): void {
    this.isQuiet = isQuiet;
    this.isLatestCurrent &&= isQuiet;
  }

  /** Whether things have been put back to an earlier state, for a late load. */
  get isInPast(): boolean {
    return !!this.past;
  }

  now(): WorldState {
    if (this.past) return this.past;
    if (this.isLatestCurrent) return this.latest;
    this.isLatestCurrent = this.isQuiet;
    const isSame = this.cells.every((cell, i) => cell.read() === this.valueIn(this.latest, i));
    if (!isSame) this.latest = this.cells.map((cell) => cell.read());
    return this.latest;
  }

  /** Runs code with everything as it was in `state`. Without one, nothing is changed. */
  at<T>(state: WorldState | undefined, run: () => T): T {
    const wayBack = this.goTo(state);
    try {
      return run();
    } finally {
      this.goBack(wayBack);
    }
  }

  /** Puts everything as it was in `state`. Pass the result to `goBack`; it is undefined if there was nowhere to go. */
  goTo(state: WorldState | undefined): WayBack | undefined {
    if (!state || state === this.past) return undefined;
    const wayBack: WayBack = { from: this.past, values: [] };
    // Late modules change nothing, nor does quiet code. Then only the cells in which the two states differ need a look.
    const known = this.past ?? (this.isLatestCurrent ? this.latest : undefined);
    this.cells.forEach((cell, i) => {
      const wanted = this.valueIn(state, i);
      if (known && this.valueIn(known, i) === wanted) return;
      const current = cell.read();
      if (current === wanted) return;
      wayBack.values.push([cell, current]);
      cell.write(wanted);
    });
    this.past = state;
    return wayBack;
  }

  goBack(wayBack: WayBack | undefined): void {
    if (!wayBack) return;
    this.past = wayBack.from;
    for (const [cell, value] of wayBack.values.toReversed()) cell.write(value);
  }

  private valueIn(state: WorldState, index: number): unknown {
    return index < state.length ? state[index] : this.firstValues[index];
  }
}

/** A field of Jest's. */
export function valueCell(holder: Exports, key: string): Cell {
  return { read: () => holder[key], write: (value) => void Reflect.set(holder, key, value) };
}

const isSameProperty = (a: PropertyDescriptor | undefined, b: PropertyDescriptor | undefined): boolean =>
  !!a && !!b && Object.is(a.value, b.value) && a.get === b.get && a.set === b.set;

/** A property with its descriptor, so that no getter is called: `jest.spyOn(window, 'innerWidth', 'get')` replaces one. */
function propertyCell(holder: object, key: PropertyKey): Cell<PropertyDescriptor | undefined> {
  let last: PropertyDescriptor | undefined;
  return {
    read() {
      const found = Object.getOwnPropertyDescriptor(holder, key);
      if (!isSameProperty(found, last)) last = found;
      return last;
    },
    write(descriptor) {
      last = descriptor;
      if (descriptor) Reflect.defineProperty(holder, key, descriptor);
      else Reflect.deleteProperty(holder, key);
    },
  };
}

/** All entries of an object. `holder` is a function because a test may replace the object: `process.env = { …saved }`. */
function contentsCell(holder: () => object): Cell<Map<string, PropertyDescriptor>> {
  let last = new Map<string, PropertyDescriptor>();
  const describe = Object.getOwnPropertyDescriptor;
  return {
    read() {
      const object = holder();
      const keys = Object.keys(object);
      const isSame =
        keys.length === last.size && keys.every((key) => isSameProperty(describe(object, key), last.get(key)));
      if (!isSame) last = new Map(keys.map((key) => [key, describe(object, key) as PropertyDescriptor]));
      return last;
    },
    write(wanted) {
      last = wanted;
      const object = holder();
      for (const key of Object.keys(object)) if (!wanted.has(key)) Reflect.deleteProperty(object, key);
      for (const [key, descriptor] of wanted)
        if (!isSameProperty(describe(object, key), descriptor)) Reflect.defineProperty(object, key, descriptor);
    },
  };
}

/** The time of the fake clock, while there is one. */
function fakeClockCell(global: typeof globalThis): Cell<number | undefined> {
  const clock = (): { now: number } | undefined => ['Date', 'clock'].reduce(readWithoutUserCode, global) as never;
  return {
    read: () => clock()?.now,
    write(now) {
      const current = clock();
      if (current && now !== undefined) current.now = now;
    },
  };
}
