import { isObject, type Exports } from './objects';

/** One thing that a test can change. `read` gives the very same state for as long as nothing has changed. */
export interface Cell<State = unknown> {
  read(): State;
  write(state: State): void;
}

/** The state of each cell at some time. It is the same array for as long as nothing changes. */
export type Moment = readonly unknown[];

/** The moment that was left, or undefined for the present, with the state of each cell that had to change. */
export interface WayBack {
  moment?: Moment;
  states: [Cell, unknown][];
}

/** What fake timers replace. */
const TIMERS = `setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate queueMicrotask Date Intl
  performance requestAnimationFrame cancelAnimationFrame requestIdleCallback cancelIdleCallback Temporal`.split(/\s+/);
const OF_PROCESS = ['nextTick', 'hrtime', 'env'];

/** What a test changes around its modules, with a way back to how it was when a module would have loaded. */
export class World {
  private readonly cells: Cell[] = [];
  /** Each cell's state when it was added, which counts for all moments before that. */
  private readonly first: unknown[] = [];
  private readonly watched = new WeakMap<object, Set<PropertyKey>>();
  private latest: Moment = [];
  private past?: Moment;

  constructor(global: typeof globalThis, hostCells: Cell[]) {
    const { process } = global;
    for (const key of TIMERS) this.add(valueCell(global, key));
    for (const key of OF_PROCESS) this.add(valueCell(process as unknown as Exports, key));
    // A second cell, added while timers are fake, would put the fake ones back for all earlier moments.
    this.watched.set(global, new Set(TIMERS)).set(process, new Set(OF_PROCESS));
    this.add(contentsCell(() => process.env));
    this.add(fakeClockCell(global));
    for (const cell of hostCells) this.add(cell);
  }

  private add<State>(cell: Cell<State>): void {
    this.cells.push(cell);
    this.first.push(cell.read());
  }

  /** Call it before the property first changes. */
  watch(holder: unknown, key: PropertyKey): void {
    if (!isObject(holder)) return;
    const keys = this.watched.get(holder) ?? new Set();
    if (keys.has(key)) return;
    this.watched.set(holder, keys.add(key));
    this.add(propertyCell(holder, key));
  }

  watchPath(root: unknown, path: string[]): void {
    try {
      const holder = path.slice(0, -1).reduce((object, key) => (object as Exports)[key], root);
      this.watch(holder, path.at(-1) as string);
    } catch {
      // The holder is not there yet, and so cannot have been seen by a module that waits.
    }
  }

  /** Whether things have been put back to an earlier moment, for a late load. */
  get isInPast(): boolean {
    return !!this.past;
  }

  now(): Moment {
    if (this.past) return this.past;
    const isSame = this.cells.every((cell, i) => cell.read() === this.stateAt(this.latest, i));
    if (!isSame) this.latest = this.cells.map((cell) => cell.read());
    return this.latest;
  }

  /** Runs code with everything as it was then, or without a moment as it is. */
  at<T>(moment: Moment | undefined, run: () => T): T {
    const wayBack = this.goTo(moment);
    try {
      return run();
    } finally {
      this.goBack(wayBack);
    }
  }

  /** Puts everything as it was then. Pass the result to `goBack`. */
  goTo(moment: Moment | undefined): WayBack | undefined {
    if (!moment || moment === this.past) return undefined;
    const wayBack: WayBack = { moment: this.past, states: [] };
    this.cells.forEach((cell, i) => {
      const wanted = this.stateAt(moment, i);
      // Late modules change nothing, so between two moments only the cells in which they differ need a look.
      if (this.past && this.stateAt(this.past, i) === wanted) return;
      const current = cell.read();
      if (current === wanted) return;
      wayBack.states.push([cell, current]);
      cell.write(wanted);
    });
    this.past = moment;
    return wayBack;
  }

  goBack(wayBack: WayBack | undefined): void {
    if (!wayBack) return;
    this.past = wayBack.moment;
    for (const [cell, state] of wayBack.states.toReversed()) cell.write(state);
  }

  private stateAt(moment: Moment, index: number): unknown {
    return index < moment.length ? moment[index] : this.first[index];
  }
}

export function valueCell(holder: Exports, key: string): Cell {
  return {
    read: () => holder[key],
    write: (value) =>
      void (value === undefined ? Reflect.deleteProperty(holder, key) : Reflect.set(holder, key, value)),
  };
}

function propertyCell(holder: object, key: PropertyKey): Cell<PropertyDescriptor | undefined> {
  let last: PropertyDescriptor | undefined;
  return {
    read() {
      const found = Object.getOwnPropertyDescriptor(holder, key);
      const isSame =
        !!found && !!last && Object.is(found.value, last.value) && found.get === last.get && found.set === last.set;
      if (!isSame) last = found;
      return last;
    },
    write(descriptor) {
      last = descriptor;
      if (descriptor) Reflect.defineProperty(holder, key, descriptor);
      else Reflect.deleteProperty(holder, key);
    },
  };
}

function contentsCell(holder: () => Exports): Cell<[key: string, value: unknown][]> {
  let last: [string, unknown][] = [];
  return {
    read() {
      const object = holder() ?? {};
      const keys = Object.keys(object);
      const isSame =
        keys.length === last.length && last.every((was, i) => was[0] === keys[i] && was[1] === object[was[0]]);
      if (!isSame) last = Object.entries(object);
      return last;
    },
    write(contents) {
      last = contents;
      const [object, wanted] = [holder() ?? {}, new Map(contents)];
      for (const key of Object.keys(object)) if (!wanted.has(key)) Reflect.deleteProperty(object, key);
      for (const [key, value] of wanted) if (object[key] !== value) Reflect.set(object, key, value);
    },
  };
}

/** The time of the fake clock, while there is one. */
function fakeClockCell(global: typeof globalThis): Cell<number | undefined> {
  const clock = (): { now: number } | undefined => (global.Date as { clock?: { now: number } } | undefined)?.clock;
  return {
    read: () => clock()?.now,
    write(now) {
      const current = clock();
      if (current && now !== undefined) current.now = now;
    },
  };
}
