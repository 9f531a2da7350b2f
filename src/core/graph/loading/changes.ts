import type { Module } from '../module';
import type { Run } from './run';
import { anyItemOf, isPrimitive, NOTHING, type Choice, type Value } from './values';

/** What a write puts in place. `counter` is for `count += 1`. */
export type Written = Value | 'counter';

/**
 * Notes a write to what another module has made. It is never pure. Inside a package, a counter and a cache are only
 * unknown, as nearly every function that makes a component has one, and a test does not notice them:
 *
 *     id += 1;   if (!cache[key]) cache[key] = compute(key);     unknown
 *     if (!plugins[name]) plugins[name] = callersObject;         a change
 */
export function noteForeignWrite(run: Run, home: Module, written: Written): void {
  if (home.kind !== 'file') return noteGlobalWrite(run, home.path);
  const isCallers = (choice: Choice): boolean => choice.kind === 'object' && choice.author === run.subject;
  const isBookkeeping =
    written === 'counter' ? run.isInPackage : run.isUnderPackageCondition && !written.some(isCallers);
  if (isBookkeeping) run.noteUnknown('changes a counter or a cache in a package');
  else run.noteChange(home);
}

export function noteGlobalWrite(run: Run, name: string): void {
  if (run.isUnderPackageCondition) run.noteUnknown(`may change ${name}`);
  else run.noteEffect(`changes ${name}`);
}

/** Notes a write into anything but an object that the module itself has made. */
export function noteWriteInto(run: Run, target: Choice, written: Written): void {
  switch (target.kind) {
    case 'object':
      return target.owner === run ? undefined : noteForeignWrite(run, target.owner.subject, written);
    case 'global':
      return noteGlobalWrite(run, target.path.join('.') || 'the global object');
    case 'imported':
      return noteForeignWrite(run, target.edge.target, written);
    case 'unknown':
      if (target.home !== run.subject) return noteForeignWrite(run, target.home, written);
      return target.origin === 'data'
        ? undefined
        : run.noteUnknown('changes an object that cannot be traced', target.call);
    case 'primitive':
      // A string that another module has stored may have become an object since.
      return run.noteUnknown('changes an object that cannot be traced');
    default:
  }
}

/** Marks the module's own objects that code which is not followed can reach. */
export function handOut(run: Run, value: Value): void {
  const waiting = [...value];
  for (let choice = waiting.pop(); choice; choice = waiting.pop()) {
    if (isPrimitive(choice) || choice.kind !== 'object' || choice.owner !== run || choice.hasEscaped) continue;
    choice.hasEscaped = true;
    run.noteGrowth();
    if (choice.code) run.hasHandedOutCode = true;
    const properties = [...choice.properties.values(), ...(choice.others ? [choice.others] : [])];
    const held = [...properties.flatMap((one) => [one.value, one.getters, one.setters]), choice.mapKeys ?? NOTHING];
    for (const inner of [...held, choice.list ? anyItemOf(choice.list) : NOTHING]) waiting.push(...inner);
  }
}
