import type { Body, Case, EachLoop, Loop, Statement } from '../../facts/outline';
import { iterate, keysIn, truthOf } from './conversions';
import { applyOperator } from './operators';
import { bind } from './patterns';
import type { Run } from './run';
import { openScope } from './scopes';
import { anyItemOf, join, type List, type Scope, type Value } from './values';

/** False where the statement surely does not end normally. A jump that it may take is added to the frame's `jumps`. */
export function execute(run: Run, statement: Statement, scope: Scope): boolean {
  const { frame } = run;
  frame.line = statement[1];
  run.spend();
  switch (statement[0]) {
    case 'expression':
      run.evaluate(statement[2], scope);
      return true;
    case 'declare':
      bind(run, statement[2], run.evaluate(statement[3], scope), scope, 'declare');
      return true;
    case 'block':
      return executeBody(run, statement[2], scope);
    case 'if': {
      const [, , test, then, otherwise] = statement;
      const truth = truthOf(run.evaluate(test, scope));
      const executeArm = (arm: Statement | null): boolean => !arm || run.execute(arm, scope);
      if (truth !== undefined) return executeArm(truth ? then : otherwise);
      return [then, otherwise].map((arm) => run.maybe(() => executeArm(arm))).includes(true);
    }
    case 'loop':
      return endingJumps(run, ['break '], () => executeLoop(run, statement[2], scope));
    case 'each':
      return endingJumps(run, ['break '], () => executeEach(run, statement[2], scope));
    case 'switch': {
      const value = run.evaluate(statement[2], scope);
      return endingJumps(run, ['break '], () =>
        executeCases(run, value, statement[4], openScope(run, statement, scope, statement[3])),
      );
    }
    case 'label':
      return endingJumps(run, [`break ${statement[2]}`], () => run.execute(statement[3], scope));
    case 'try': {
      const [, , body, handler, finalizer] = statement;
      const endsNormally = [body, handler].map((part) => !!part && run.attempt(() => run.execute(part, scope)));
      return (!finalizer || run.execute(finalizer, scope)) && endsNormally.includes(true);
    }
    case 'return': {
      const value = run.evaluate(statement[2], scope);
      frame.result = join(frame.result, value);
      frame.jumps.push('return');
      return false;
    }
    case 'throw': {
      const value = run.evaluate(statement[2], scope);
      run.thrown = run.add(run.thrown, value);
      // A check that throws under a condition is no effect. Region 0 is what surely runs.
      if (run.region === 0) run.noteUnknown('throws');
      return false;
    }
    case 'break':
    case 'continue':
      frame.jumps.push(`${statement[0]} ${statement[2]}`);
      return false;
  }
}

export function executeBody(run: Run, body: Body, outer: Scope): boolean {
  const [names, statements] = body;
  return executeAll(run, statements, names.length > 0 ? openScope(run, body, outer, names) : outer);
}

export function executeAll(run: Run, statements: Statement[], scope: Scope): boolean {
  const { frame } = run;
  for (const statement of statements) {
    run.renewBudget();
    const { length } = frame.jumps;
    if (!run.execute(statement, scope)) return false;
    // After `if (isDone) return;`, the rest may or may not run.
    if (frame.jumps.length > length) run.branch();
  }
  return true;
}

/** Runs a statement that the jumps in `ends` arrive at the end of. */
function endingJumps(run: Run, ends: string[], work: () => boolean): boolean {
  const { frame, region } = run;
  const { length } = frame.jumps;
  const endsNormally = work();
  const taken = frame.jumps.splice(length);
  const further = new Set(taken.filter((jump) => !ends.includes(jump)));
  frame.jumps.push(...further);
  if (further.size === 0) run.region = region;
  return endsNormally || taken.some((jump) => ends.includes(jump));
}

/** `stops` is false only where the loop surely goes on, and undefined where it may. */
type LoopRound = { stops: boolean | undefined };

function executeRound(run: Run, { body, label }: Loop | EachLoop, scope: Scope): LoopRound {
  const { length } = run.frame.jumps;
  const goesOn = endingJumps(run, ['continue ', `continue ${label ?? ''}`], () => run.execute(body, scope));
  if (!goesOn) return { stops: true };
  return { stops: run.frame.jumps.length > length ? undefined : false };
}

function insideLoop(run: Run, work: () => boolean): boolean {
  const { frame } = run;
  const wasInLoop = frame.isInLoop;
  frame.isInLoop = true;
  const endsNormally = work();
  frame.isInLoop = wasInLoop;
  return endsNormally;
}

/** Runs round by round while the test is known, and then as a loop of any length. */
function executeLoop(run: Run, loop: Loop, outer: Scope): boolean {
  let scope = outer;
  const update = (): unknown => loop.update && run.evaluate(loop.update, scope);
  const repeatRest = (): boolean => {
    run.repeat(() => {
      executeRound(run, loop, scope);
      update();
      run.evaluate(loop.test, scope);
    });
    return true;
  };
  return insideLoop(run, () => {
    for (let isFirst = true; run.hasBudget(); isFirst = false) {
      const truth = isFirst && loop.testsLast ? true : truthOf(run.evaluate(loop.test, scope));
      if (truth === false) return true;
      if (truth === undefined || run.isRepeating) return repeatRest();
      const { stops } = executeRound(run, loop, scope);
      if (stops) return false;
      if (stops === undefined) {
        run.maybe(() => [update(), run.evaluate(loop.test, scope)]);
        return repeatRest();
      }
      // A function made in one round of `for (let i …)` keeps that round's `i`.
      if (loop.names.length > 0) scope = { ...scope, variables: new Map(scope.variables), region: run.region };
      update();
    }
    return true;
  });
}

function executeEach(run: Run, loop: EachLoop, outer: Scope): boolean {
  const source = run.evaluate(loop.source, outer);
  const round = (item: Value): LoopRound => {
    const scope = openScope(run, loop, outer, loop.names);
    bind(run, loop.pattern, item, scope, loop.names.length > 0 ? 'declare' : 'assign');
    return executeRound(run, loop, scope);
  };
  const readList = (): List => run.at(loop, () => (loop.over === 'items' ? iterate(run, source) : keysIn(run, source)));
  return insideLoop(run, () => visitItems(run, readList, round));
}

/**
 * Visits each item of a list. It is read again for each, since a visit may add to it:
 *
 *     for (const task of queue) queue.push(...task.next);
 */
export function visitItems(run: Run, readList: () => List, visit: (item: Value, index?: number) => LoopRound): boolean {
  for (let index = 0; run.hasBudget(); index++) {
    const { items, rest } = readList();
    const item = items[index];
    if (!item && !rest) return true;
    const stops = item && !rest && !run.isRepeating ? visit(item, index).stops : undefined;
    if (stops) return false;
    if (stops === false) continue;
    run.repeat(() => {
      const any = anyItemOf(readList());
      if (any.length > 0) visit(any);
    });
    break;
  }
  return true;
}

function executeCases(run: Run, value: Value, cases: Case[], scope: Scope): boolean {
  const matches: (boolean | undefined)[] = [];
  for (const [test] of cases) {
    const isAsked = test && !matches.includes(true);
    matches.push(
      isAsked
        ? truthOf(
            applyOperator(
              run,
              '===',
              value,
              run.maybe(() => run.evaluate(test, scope)),
            ),
          )
        : false,
    );
  }
  const mayMatchNone = !matches.includes(true);
  let fallsThrough = false;
  for (const [i, [test, statements]] of cases.entries()) {
    const mayEnter: boolean = fallsThrough || (test ? matches[i] !== false : mayMatchNone);
    fallsThrough = mayEnter && run.maybe(() => executeAll(run, statements, scope));
  }
  return fallsThrough || (mayMatchNone && cases.every(([test]) => test));
}
