import type { Expression, Statement } from '../../facts/outline';
import type { Module } from '../module';
import { call } from './calls';
import { evaluate } from './expressions';
import { emptyConduct, type Conduct } from './findings';
import { lookUpImport, nameOfCall, noteConsulted } from './imports';
import { HIDDEN } from './literals';
import { createObject, dataProperty, store } from './objects';
import { topLevelOf, whyNoOutline } from './outlines';
import { readMember } from './reads';
import { Run, type Invocation } from './run';
import { openScope } from './scopes';
import { execute, executeAll } from './statements';
import { TooManyChoices, UNDEFINED, unknown, type Imported, type Scope, type Value } from './values';

/** A module once it has loaded. Other modules read its scope and never change it, so they can share it in any order. */
export interface Loaded {
  conduct: Conduct;
  /** Absent where its code could not be followed. */
  scope?: Scope;
}

const loadedModules = new WeakMap<Module, Loaded>();

/** How many modules may be followed inside each other on the stack. A longer chain is worked off from its far end. */
const MAX_NESTED = 6;

/** Thrown to unwind the stack. `chain` has the modules that were being followed, and then the one that they need. */
class TooDeep {
  constructor(readonly chain: Module[]) {}
}

/** Follows a module's loading, and that of each module whose values it uses. It never throws. */
export function load(module: Module): Loaded {
  let waiting = [module];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    try {
      loadWithin(next, waiting, 0);
    } catch (error) {
      if (!(error instanceof TooDeep)) return faultIn(module, error as Error);
      waiting = error.chain;
    }
  }
  return loadedModules.get(module) as Loaded;
}

function unfollowed(module: Module, cause: string): Loaded {
  return { conduct: { ...emptyConduct(), unknown: { line: 0, cause, chain: [{ file: module.path, line: 0 }] } } };
}

function faultIn(module: Module, { message }: Error): Loaded {
  const { conduct } = unfollowed(module, `could not be followed, through a fault in barrel-boost (${message})`);
  return { conduct: { ...conduct, isFault: true } };
}

/** `outer` has the modules that wait for this one, and `depth` says how many of them are on the stack. */
function loadWithin(module: Module, outer: Module[], depth: number): Loaded {
  const known = loadedModules.get(module);
  if (known) return known;
  const obstacle = whyNoOutline(module);
  if (!obstacle && depth > MAX_NESTED) throw new TooDeep([...outer, module]);
  const loaded = obstacle ? unfollowed(module, obstacle) : new ModuleRun(module, [...outer, module], depth).run();
  loadedModules.set(module, loaded);
  return loaded;
}

/** A script that runs code and exports nothing is there for its effect: `(function (kit) { kit.addLocale(…); })(require('kit'))`. */
function exportsNothing(variables: Map<string, Value>): boolean {
  const [module, exports] = [variables.get('module')?.[0], variables.get('exports')?.[0]];
  if (module?.kind !== 'object' || exports?.kind !== 'object' || module.hasEscaped || exports.hasEscaped) return false;
  const isReplaced = module.properties.get('exports')?.value.some((choice) => choice !== exports);
  return !isReplaced && exports.properties.size === 0 && !exports.others;
}

class ModuleRun extends Run {
  private scope?: Scope;

  constructor(
    subject: Module,
    private readonly chain: Module[],
    private readonly depth: number,
  ) {
    super(subject);
  }

  run(): Loaded {
    const { subject } = this;
    const outline = topLevelOf(subject);
    const variables = new Map<string, Value>([[HIDDEN.self, UNDEFINED]]);
    if (subject.facts.format !== 'module') {
      const [module, exports] = [createObject(this, 'module'), createObject(this, 'exports')];
      module.isSettled = true;
      exports.isSettled = true;
      store(this, module, 'exports', dataProperty([exports]));
      // `module.hot` and `module.parent` are the host's.
      module.prototype = unknown('stored', subject);
      variables.set('module', [module]).set('exports', [exports]).set(HIDDEN.self, [exports]);
    }
    const [names, statements] = outline.body;
    this.scope = openScope(this, outline, { variables, module: subject, outline, owner: this, region: 0 }, names);
    try {
      // Whatever follows a `throw` was not run.
      if (!executeAll(this, statements, this.scope)) this.isIncomplete = true;
    } catch (error) {
      if (!(error instanceof TooManyChoices)) throw error;
      this.abandon('makes a value that is too large to follow');
    }
    const unfollowedPart = this.conduct.unknown;
    if (unfollowedPart && !this.isIncomplete && !subject.isBarrel && exportsNothing(variables))
      this.conduct.effect ??= { ...unfollowedPart, cause: `exports nothing, and ${unfollowedPart.cause}` };
    return { conduct: this.conduct, scope: this.scope };
  }

  loaded(module: Module): Scope | undefined {
    noteConsulted(this, module);
    // A function of another module may read an export of this one, which is there as far as it has loaded.
    if (module === this.subject) return this.scope;
    if (this.chain.includes(module)) {
      this.giveUp('uses a module that uses it in turn as both load');
      return undefined;
    }
    const { conduct, scope } = loadWithin(module, this.chain, this.depth + 1);
    const own = this.conduct.consulted;
    for (const file of conduct.consulted) if (file !== this.subject.path && !own.includes(file)) own.push(file);
    this.conduct.lacksName ??= conduct.lacksName;
    return scope;
  }

  evaluate(expression: Expression, scope: Scope): Value {
    return evaluate(this, expression, scope);
  }

  execute(statement: Statement, scope: Scope): boolean {
    return execute(this, statement, scope);
  }

  call(callee: Value, invocation: Invocation): Value {
    return call(this, callee, invocation);
  }

  get(object: Value, key: string | undefined): Value {
    return readMember(this, object, key);
  }

  lookUp(imported: Imported, purpose: 'read' | 'use'): Value {
    return this.lookingUp(nameOfCall(imported), () => lookUpImport(this, imported, purpose));
  }
}
