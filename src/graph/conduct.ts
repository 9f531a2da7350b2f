import { CALLS_BACK, type CallTerm, type Step, type Term } from '../facts/outline';
import { CHANGES_COLLECTION, COLLECTIONS, HARMLESS_GLOBALS, ONLY_READS, readsClock, REGISTERS } from './builtin-calls';
import type { Conduct } from './conclusions';
import { Evaluator } from './evaluator';
import { originOf } from './export-map';
import { oncePerModule, type Module } from './module';
import { outlineOf, type Deferred, type Scope, type Value } from './values';

/** How many calls deep the project's own code is followed, and how many of them may be in packages. */
const MAX_DEPTH = 6;
const MAX_PACKAGE_DEPTH = 3;

const NOTHING: Conduct = { changes: {}, runs: [] };

export const conductOf = oncePerModule((module): Conduct => {
  const { steps } = module.facts;
  if (!steps) return NOTHING;
  const judge = (): Conduct => new Judge(module).judge(steps === 'outline' ? outlineOf(module).steps : steps);
  return module.project.conclusions?.remember('conduct', module.path, judge) ?? judge();
});

/** One call that is being followed. */
interface Call {
  args: Deferred[];
  self: Value[];
  /** The caller's scope. */
  scope: Scope;
  isNew?: boolean;
  /** Nothing reads the result, so it is made for its effect. */
  isDropped?: boolean;
  isConditional?: boolean;
}

/** Goes through one module's load-time steps, and into what they call. */
class Judge extends Evaluator {
  private readonly conduct: Conduct = { changes: {}, runs: [] };
  private line = 0;
  private depth = 0;
  private packageDepth = 0;
  /** Above 0 while a call is followed only for its value: it ran elsewhere, or has been judged already. */
  private muted = 0;

  constructor(private readonly subject: Module) {
    super();
  }

  judge(steps: Step[]): Conduct {
    const scope = this.scopeOf(this.subject);
    for (const step of steps) {
      this.line = step.line;
      if (step.do !== 'read' || this.mayRunGetter(step.value)) this.perform(step, scope, false);
      if (this.conduct.effect !== undefined) break;
    }
    return this.conduct;
  }

  /** Most reads are of plain constants, whose files need no outline. */
  private mayRunGetter(term: Term): boolean {
    if (!term || term[0] !== 'member') return this.subject.facts.hasGetters === true;
    const [, object, name] = term;
    if (!object || object[0] !== 'import' || name === null) return this.mayRunGetter(object);
    const { target } = this.subject.edgeTo(object[1], 'import');
    if (target.isInstalled) return false;
    const origin = originOf(target, name) ?? target;
    return !origin.isInstalled && !!origin.facts.hasGetters;
  }

  protected resultOf(call: CallTerm, scope: Scope): Value[] {
    this.muted++;
    const values = this.call(call, scope, {});
    this.muted--;
    return values;
  }

  protected runGetter(index: number, scope: Scope, holder: Value): Value[] {
    const getter: Value = { kind: 'function', home: scope.home, index, scope };
    return this.invoke(getter, { args: [], self: [holder], scope: this.scopeOf(this.subject) });
  }

  private perform(step: Step, scope: Scope, isResultDropped: boolean): void {
    // Packages fill caches and warn under conditions, in nearly every function that makes a component.
    const isInPackage = this.isForeign(scope);
    switch (step.do) {
      case 'call': {
        const isDropped = step.result === 'dropped' || (step.result === 'returned' && isResultDropped);
        if (isInPackage && step.isConditional) this.findRegistration(step.call, scope);
        else this.call(step.call, scope, { isDropped, isConditional: step.isConditional });
        return;
      }
      case 'change':
        for (const object of isInPackage && step.isConditional ? [] : this.evaluate(step.object, scope)) {
          const { key, value = 0 } = step;
          if (object.kind === 'instance' && key) object.fields.set(key, () => this.evaluate(value, scope));
          this.change(object);
        }
        return;
      case 'assign':
        if (isInPackage && step.isConditional) return;
        if (step.variable === undefined) return this.report();
        return this.change({ kind: 'unknown', home: this.holderOf(step.variable, scope).home });
      case 'read':
        if (!step.value || step.value[0] !== 'variable') this.evaluate(step.value, scope);
        else if (scope.module !== this.subject && !isInPackage) this.noteTiming('state that changes');
    }
  }

  private findRegistration([, callee]: CallTerm, scope: Scope): void {
    const isDefinition = !!callee && callee[0] === 'member' && callee[2] === 'define';
    if (isDefinition && this.evaluate(callee, scope).some(({ kind }) => kind === 'global')) this.report();
  }

  private call([kind, callee, terms]: CallTerm, scope: Scope, manner: Partial<Call>): Value[] {
    const args = terms.map((term) => () => this.evaluate(term, scope));
    const call: Call = { ...manner, args, self: [], scope, isNew: kind === 'new' };
    const values =
      callee && callee[0] === 'member'
        ? this.evaluate(callee[1], scope).flatMap((receiver) => this.callMethod(receiver, callee[2], call))
        : this.evaluate(callee, scope).flatMap((value) => this.invoke(value, call));
    return values.length > 0 ? values : [{ kind: 'unknown', home: scope.home }];
  }

  private callMethod(receiver: Value, key: string | null, call: Call): Value[] {
    const name = key ?? '';
    if (receiver.kind === 'function' && /^(call|apply|bind)$/.test(name)) {
      if (name === 'bind') return [receiver];
      const args = name === 'call' ? call.args.slice(1) : [];
      return this.invoke(receiver, { ...call, self: call.args[0]?.() ?? [], args });
    }
    return this.member(receiver, key).flatMap((method) => {
      const isSeen = method.kind !== 'unknown' || receiver.kind === 'module' || receiver.kind === 'global';
      if (isSeen || call.isNew) return this.invoke(method, { ...call, self: [receiver] });
      if (receiver.kind === 'collection' && CHANGES_COLLECTION.test(name)) this.change(receiver);
      if (CALLS_BACK.test(name)) this.callBack(receiver, call);
      else if (receiver.kind === 'collection' || ONLY_READS.test(name)) {
        if (name === 'get' || name === 'at') return this.member(receiver, null);
      } else if (method.kind === 'unknown' && this.isAnothersObject(method.home, call.scope)) this.report();
      else this.callUnseen(call);
      return /^(map|flatMap|filter|slice|concat|keys|values|entries)$/.test(name) ? [this.collect(receiver, call)] : [];
    });
  }

  /** `api.injectEndpoints(…)`, where `api` is from another of the project's modules. */
  private isAnothersObject(home: Module, { module }: Scope): boolean {
    return home.isOwn && home !== this.subject && home !== module && !module.isInstalled;
  }

  private collect(source: Value, { scope }: Call): Value {
    return { kind: 'collection', home: scope.home, items: [() => this.member(source, null)] };
  }

  private callBack(collection: Value, call: Call): void {
    const item: Deferred = () => this.member(collection, null);
    for (const callback of call.args[0]?.() ?? []) this.invoke(callback, { ...call, args: [item], self: [] });
  }

  private callUnseen({ isDropped, isConditional, scope }: Call): void {
    const isInPackage = this.isForeign(scope);
    // A helper's `if (isWrong) warn()` is no reason to load all who use it.
    if (isDropped && !isInPackage && (!isConditional || scope.module === this.subject)) this.report();
  }

  private invoke(callee: Value, call: Call): Value[] {
    if (callee.kind === 'global') return this.callGlobal(callee.path, call);
    if (callee.kind === 'module') {
      const whole = this.wholeOf(callee.home).filter(({ kind }) => kind !== 'module');
      if (whole.length > 0) return whole.flatMap((value) => this.invoke(value, call));
    }
    if (callee.kind !== 'function' && callee.kind !== 'class') return (this.callUnseen(call), []);
    const isForeign = this.isForeign(callee.scope);
    if (isForeign) this.callUnseen(call);
    if (this.depth >= MAX_DEPTH || (isForeign && this.packageDepth >= MAX_PACKAGE_DEPTH))
      return (this.callUnseen(call), []);

    const self: Value[] = call.isNew
      ? [{ kind: 'instance', home: call.scope.home, of: callee, fields: new Map() }]
      : call.self;
    this.depth++;
    this.packageDepth += Number(isForeign);
    if (callee.kind === 'class') {
      const inherited = { ...call, self, isNew: false, isDropped: false };
      for (const parent of this.evaluate(callee.term[2], callee.scope)) this.invoke(parent, inherited);
    }
    const result = this.run(callee.kind === 'class' ? callee.term[1] : callee.index, callee.scope, { ...call, self });
    this.depth--;
    this.packageDepth -= Number(isForeign);
    return call.isNew ? self : result;
  }

  private run(index: number, parent: Scope, { args, self, scope: caller, isDropped, isNew }: Call): Value[] {
    const { module } = parent;
    const { steps = [], returns = [], isArrow } = outlineOf(module).functions[index] ?? {};
    const { home } = caller;
    const scope: Scope = {
      module,
      home,
      index,
      args,
      self: isArrow ? parent.self : self,
      parent,
      variables: new Map(),
    };
    const { runs } = this.conduct;
    if (this.muted === 0 && module.isOwn && !runs.includes(module.path)) runs.push(module.path);
    for (const step of steps) {
      if (this.muted === 0 || (isNew && step.do === 'change')) this.perform(step, scope, !!isDropped);
    }
    return this.muted > 0 ? returns.flatMap((term) => this.evaluate(term, scope)) : [];
  }

  private callGlobal(path: string[], call: Call): Value[] {
    const [root = '', last = root] = [path[0], path.at(-1)];
    const { home, module } = call.scope;
    if (readsClock(path, !!call.isNew, call.args.length) && !module.isInstalled) this.noteTiming('the clock');
    if (path.length === 1 && COLLECTIONS.test(root)) return [{ kind: 'collection', home, items: [] }];
    if (root === 'Object' && /^(keys|values|entries)$/.test(last)) {
      return last === 'values' ? (call.args[0]?.() ?? []).map((object) => this.collect(object, call)) : [];
    }
    // What a global of the project's own returns for no arguments, as `nextId()` does, comes from some state.
    const isAsking = path.length === 1 && call.args.length === 0 && !call.isNew && !HARMLESS_GLOBALS.test(root);
    if (isAsking && !module.isInstalled) this.noteTiming('state that changes');
    if (root === 'Function' || root === 'eval') return [{ kind: 'unknown', home }];
    const isStatement = call.isDropped && (root !== 'console' || module === this.subject);
    if (REGISTERS.test(last) || (isStatement && (root === 'console' || !HARMLESS_GLOBALS.test(root)))) this.report();
    else if (path.length > 2 && CHANGES_COLLECTION.test(last)) this.report();
    return [];
  }

  private change(object: Value): void {
    if (object.kind === 'global') return this.report();
    const { home } = object;
    if (this.muted > 0 || home === this.subject) return;
    if (home.kind !== 'file') this.report();
    else this.conduct.changes[home.path] ??= this.line;
  }

  private isForeign({ module }: Scope): boolean {
    return module.isInstalled && module !== this.subject;
  }

  private report(): void {
    if (this.muted === 0) this.conduct.effect ??= this.line;
  }

  private noteTiming(reads: NonNullable<Conduct['timing']>['reads']): void {
    if (this.muted === 0) this.conduct.timing ??= { line: this.line, reads };
  }
}
