import type { CallTerm, Members, Term } from '../facts/outline';
import { remember } from '../files/remember';
import { GLOBAL_OBJECT } from './builtin-calls';
import { hasModuleFlag, lastOf, nameTakenBy, traceExport } from './export-map';
import type { Module } from './module';
import { outlineOf, type ClassValue, type Scope, type Value } from './values';

/** How many terms one module's judgement may take, and how many choices a value may have. */
const MAX_TERMS = 20_000;
const MAX_CHOICES = 6;
const MAX_NESTING = 60;

/** Follows a term to the values that it may have, across files. What calls and getters give is left to a subclass. */
export abstract class Evaluator {
  private terms = 0;
  private nesting = 0;
  private readonly topScopes = new Map<Module, Scope>();

  protected abstract resultOf(call: CallTerm, scope: Scope): Value[];
  protected abstract runGetter(index: number, scope: Scope, holder: Value): Value[];

  protected scopeOf(module: Module): Scope {
    return remember(this.topScopes, module, () => ({
      module,
      home: module,
      index: -1,
      args: [],
      self: [],
      variables: new Map(),
    }));
  }

  protected evaluate(term: Term, scope: Scope): Value[] {
    if (term === 0) return [];
    return this.bounded(() => this.evaluateTerm(term, scope));
  }

  private bounded(work: () => Value[]): Value[] {
    if (++this.terms > MAX_TERMS || this.nesting > MAX_NESTING) return [];
    this.nesting++;
    const values = work();
    this.nesting--;
    return values.length > MAX_CHOICES ? values.slice(0, MAX_CHOICES) : values;
  }

  private evaluateTerm(term: Exclude<Term, 0>, scope: Scope): Value[] {
    const { module, home } = scope;
    switch (term[0]) {
      case 'import':
      case 'require':
        return [{ kind: 'module', home: module.edgeTo(term[1], term[0]).target }];
      case 'global':
        return [{ kind: 'global', path: GLOBAL_OBJECT.test(term[1]) ? [] : [term[1]] }];
      case 'variable':
        return this.variable(term[1], scope);
      case 'local': {
        const local = outlineOf(module).locals.find(([name]) => name === term[1]);
        return local ? this.variable(local[1], scope) : [];
      }
      case 'argument':
        return scope.args[term[1]]?.() ?? [];
      case 'this':
        return scope.self;
      case 'member':
        return this.evaluate(term[1], scope).flatMap((object) => this.member(object, term[2]));
      case 'call':
      case 'new':
        return this.resultOf(term, scope);
      case 'function':
      case 'getter':
        return [{ kind: 'function', home, index: term[1], scope }];
      case 'object':
        return [{ kind: 'object', home, term, scope }];
      case 'class':
        return [{ kind: 'class', home, term, scope }];
      case 'array':
        return [{ kind: 'collection', home, items: term[1].map((item) => () => this.evaluate(item, scope)) }];
      case 'either':
        return term[1].flatMap((choice) => this.evaluate(choice, scope));
    }
  }

  /** The call, or else the module, that a variable lives in. */
  protected holderOf(index: number, scope: Scope): Scope {
    const owner = outlineOf(scope.module).variables[index]?.owner;
    let holder = scope;
    while (holder.index !== owner && holder.parent) holder = holder.parent;
    return holder;
  }

  private variable(index: number, scope: Scope): Value[] {
    const holder = this.holderOf(index, scope);
    let values = holder.variables.get(index);
    if (!values) {
      holder.variables.set(index, []);
      values = (outlineOf(scope.module).variables[index]?.values ?? []).flatMap((term) => this.evaluate(term, holder));
      if (values.length === 0) values = [{ kind: 'unknown', home: holder.home }];
      holder.variables.set(index, values);
    }
    return values;
  }

  /** A member that cannot be found is taken to belong where its holder does. */
  protected member(object: Value, key: string | null): Value[] {
    if (object.kind === 'global') {
      const isGlobalObject = object.path.length === 0 && GLOBAL_OBJECT.test(key ?? '');
      return [isGlobalObject ? object : { kind: 'global', path: [...object.path, key ?? '?'] }];
    }
    const found = this.bounded(() => this.findMember(object, key));
    return found.length > 0 ? found : [{ kind: 'unknown', home: object.home }];
  }

  private findMember(object: Exclude<Value, { kind: 'global' }>, key: string | null): Value[] {
    switch (object.kind) {
      case 'module':
        return key === null ? [] : this.exported(object.home, key);
      case 'collection':
        return key === null ? object.items.slice(0, MAX_CHOICES).flatMap((item) => item()) : [];
      case 'object': {
        const own = this.pick(object.term[1], key, object.scope, object);
        if (own.length > 0) return own;
        // A spread copies references, and what is no member of any is not theirs.
        const spread = object.term[2].flatMap((term) => this.evaluate(term, object.scope));
        return spread.flatMap((source) => this.member(source, key)).filter(({ kind }) => kind !== 'unknown');
      }
      case 'class':
        return key === 'prototype' ? [] : this.inherited(object, 4, key, object);
      case 'instance': {
        const field = key === null ? undefined : object.fields.get(key);
        return field?.() ?? (object.of.kind === 'class' ? this.inherited(object.of, 3, key, object) : []);
      }
      default:
        return [];
    }
  }

  private inherited(type: ClassValue, list: 3 | 4, key: string | null, holder: Value): Value[] {
    const own = this.pick(type.term[list], key, type.scope, holder);
    if (own.length > 0) return own;
    return this.evaluate(type.term[2], type.scope).flatMap((parent) => {
      if (parent.kind === 'class') return this.bounded(() => this.inherited(parent, list, key, holder));
      return list === 4 && parent.kind !== 'global' ? this.member(parent, key) : [];
    });
  }

  private pick(members: Members, key: string | null, scope: Scope, holder: Value): Value[] {
    const terms = members.filter(([name]) => key === null || name === key).slice(0, MAX_CHOICES);
    return terms.flatMap(([, term]) =>
      term && term[0] === 'getter' ? this.runGetter(term[1], scope, holder) : this.evaluate(term, scope),
    );
  }

  private exported(module: Module, wanted: string): Value[] {
    if (wanted === 'default' && !hasModuleFlag(module) && module.facts.format !== 'module') {
      const whole = this.wholeOf(module);
      return whole.length > 0 ? whole : [{ kind: 'module', home: module }];
    }
    const trace = traceExport(module, wanted);
    if (trace.kind === 'found') {
      const last = lastOf(trace.hops);
      const name = nameTakenBy(last);
      return name === undefined ? [{ kind: 'module', home: last.edge.target }] : this.declared(last.edge.target, name);
    }
    return this.declared(module, wanted);
  }

  private declared(module: Module, name: string): Value[] {
    const term = outlineOf(module).exports.find(([exported]) => exported === name)?.[1];
    const values = term
      ? this.evaluate(term, this.scopeOf(module))
      : this.wholeOf(module).flatMap((whole) => this.member(whole, name));
    return values.length > 0 ? values : [{ kind: 'unknown', home: module }];
  }

  /** What a module assigns to `module.exports`. */
  protected wholeOf(module: Module): Value[] {
    if (module.facts.format !== 'commonjs') return [];
    return this.evaluate(outlineOf(module).exports.find(([name]) => name === '')?.[1] ?? 0, this.scopeOf(module));
  }
}
