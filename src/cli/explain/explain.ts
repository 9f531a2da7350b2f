import { isCode } from '../../core/files/paths';
import { Snapshot } from '../../core/files/snapshot';
import { moduleAt, type Edge, type Module } from '../../core/graph/module';
import { verdictOf } from '../../core/graph/verdict';
import {
  count,
  describeCalls,
  describeEffect,
  describeKept,
  describePlan,
  showFrom,
  type ShowPath,
} from '../../core/messages/describe';
import { verdictToJson } from '../../core/messages/verdicts';
import { effectsBehind, fullPlan } from '../../core/plan/full-plan';
import { keep, type Direct } from '../../core/plan/plan';
import type { Planner } from '../../core/plan/planner';
import { whyOnTime } from '../../jest/waiting/explain';
import { CONFIG_FLAGS, EXIT, Failure, type Command } from '../command';
import { wordsFor, type WordedReason } from '../project/reasons';
import { readImports, type SourceImport } from '../project/source-imports';
import { locate } from '../project/sources';
import { firstOf, indent, print, printAside, printJson } from '../terminal';
import { compile } from './compile';
import { HOST_FLAGS, openHost, type ExplainedHost } from './host';
import { modulesBehind, verdictToLines } from './verdicts';

/** Under `withBarrelBoost`: whether the module waits, and why not, or else which modules behind it run on time. */
interface Timing {
  waits: boolean;
  why?: string;
  onTime: { file: string; why: string }[];
}

/** A module in a large cycle may have hundreds of effects behind it. The JSON has them all. */
const EFFECTS_LISTED = 5;

/** `judged` has the modules whose verdicts bear on the import. */
type Explained = { line: number; source: string; timing?: Timing; judged: Module[] } & (
  { status: 'rewritten'; plan: Direct } | { status: 'kept'; reason: WordedReason } | { status: 'direct' | 'types' }
);

/** What really runs, where that is not a rewritten import. */
const HOW_IT_RUNS: Record<ExplainedHost['mode'], string[]> = {
  rewritten: [],
  'loaded lazily': ['Under Jest no import or jest.mock call is rewritten: modules load lazily instead.'],
  bypassed: [
    'Under Vitest barrels are bypassed as the tests run, with the effect of direct imports.',
    'A test file that mocks a barrel on the way loads that barrel as written.',
  ],
};

export const explain: Command = {
  usage: 'explain FILE [OPTIONS]',
  description:
    'Says what becomes of each import of a file: whether it is rewritten, loaded lazily or kept, which side\n' +
    'effects still load, and what to change where it is kept. It also says whether the file has side effects.',
  flags: { code: { help: 'print the file as Babel compiles it for that tool' }, ...HOST_FLAGS, ...CONFIG_FLAGS },
  examples: ['explain src/App.tsx', 'explain src/App.tsx --code'],

  async run(invocation) {
    const [operand, another] = invocation.operands;
    if (!operand || another) throw new Failure('explain takes one file: barrel-boost explain src/App.tsx');
    const show = showFrom(locate('.'));
    const file = locate(operand);
    const files = new Snapshot();
    if (!files.isFile(file) || !isCode(file)) {
      throw new Failure(`${operand} is not a JavaScript or TypeScript file. For a folder, use "barrel-boost audit".`);
    }
    const explained = await openHost(invocation, file, files);
    const { host, mode, planner, caveats } = explained;
    const module = moduleAt(planner.project, file);
    if (module.facts.problem)
      throw new Failure(`${operand} ${module.facts.problem}. Correct the file, and run this again.`);

    const text = files.text(file);
    const imports = readImports(module, text).imports.map((found) => explainImport(planner, module, found, show));
    const code = invocation.has('code') ? await compile(explained, file, text) : undefined;
    if (invocation.has('json')) {
      const judged = new Set([module, ...imports.flatMap((one) => one.judged)]);
      const verdicts = [...judged].map((one) => verdictToJson(one, show));
      printJson('explain', {
        file: show(file),
        host,
        mode,
        imports: imports.map((one) => toJson(one, planner, show)),
        verdicts,
        code,
      });
    } else if (code === undefined) {
      // A file that only passes names on has nothing of its own to judge.
      const hasVerdict = module.facts.runsCode || module.facts.locals.length > 0;
      print([
        ...(hasVerdict ? [...verdictToLines(module, show), ''] : []),
        ...toLines(show(file), imports, explained, show),
        ...HOW_IT_RUNS[mode],
      ]);
    } else {
      process.stdout.write(`${code}\n`);
      printAside(HOW_IT_RUNS[mode]);
    }
    printAside(caveats);
    return EXIT.clean;
  },
};

function explainImport(planner: Planner, module: Module, found: SourceImport, show: ShowPath): Explained {
  const { query, line, loads, hasNoBoost } = found;
  if (!loads) return { line, source: query.source, status: 'types', judged: [] };
  // Where modules wait, an import is seen when it has become a `require`.
  const form = planner.project.policy.waits ? 'require' : query.form;
  const edge = module.edgeTo(query.source, form);
  const timing = planner.project.policy.waits === 'all' ? timingOfImport(edge, query.names, show) : undefined;
  const plan =
    hasNoBoost && edge.target.isBarrel
      ? keep({ code: 'directive' })
      : fullPlan(planner, module.path, { ...query, form });
  const onTime = timing && edge.target.kind === 'file' ? effectsBehind(edge.target) : [];
  const place = {
    line,
    source: query.source,
    timing,
    judged: [...new Set([...modulesBehind(edge, query.names, plan), ...onTime])],
  };
  if (plan.kind === 'direct') return { ...place, status: 'rewritten', plan };

  if (plan.reason.code === 'not-a-barrel') return { ...place, status: 'direct' };
  return { ...place, status: 'kept', reason: wordsFor(plan.reason, edge, show) };
}

function timingOfImport(edge: Edge, names: string[] | undefined, show: ShowPath): Timing {
  const { target } = edge;
  const why = whyOnTime(edge, names);
  const behind = target.kind === 'file' ? effectsBehind(target).filter((module) => module !== target) : [];
  const onTime = behind.map(({ path }) => ({ file: show(path), why: describeEffect(target.project, path) }));
  return { waits: !why, why: why && `${show(target.path)} ${why}`, onTime };
}

/** An effect on a module's own line is named already. This picks what is unknown, or comes about through calls. */
function hasCallsToShow(module: Module): boolean {
  const verdict = verdictOf(module);
  return module.isOwn && (verdict.kind === 'unknown' || (verdict.kind === 'effect' && verdict.chain.length > 1));
}

function timingsToLines(file: string, imports: Explained[], show: ShowPath): string[] {
  const blocks = imports.flatMap(({ line, source, timing, judged }) => {
    if (!timing) return [];
    const behind = firstOf(timing.onTime, EFFECTS_LISTED, (one) => `still loads at once: ${one.file} ${one.why}`);
    const outcome = timing.waits ? 'loaded lazily' : `loaded at once: ${timing.why}`;
    const calls = judged
      .filter(hasCallsToShow)
      .slice(0, EFFECTS_LISTED)
      .flatMap((one) => verdictToLines(one, show));
    return [`${file}:${line}: ${JSON.stringify(source)}`, ...indent([outcome, ...behind, ...calls]), ''];
  });
  const [waiting, onTime] = [true, false].map(
    (waits) => imports.filter(({ timing }) => timing?.waits === waits).length,
  );
  return [...blocks, `${count(imports.length, 'import')}: ${waiting} loaded lazily, ${onTime} loaded at once.`];
}

function toLines(file: string, imports: Explained[], { planner, mode }: ExplainedHost, show: ShowPath): string[] {
  const { project } = planner;
  if (project.policy.waits === 'all') return timingsToLines(file, imports, show);
  const blocks = imports.flatMap((one) => {
    if (one.status !== 'rewritten' && one.status !== 'kept') return [];
    // `modulesBehind` lists the module that a plan blames last.
    const blamed = one.status === 'kept' && one.reason.code === 'effect' ? one.judged.slice(-1) : [];
    const calls = blamed.flatMap(({ path }) => describeCalls(project, path, show));
    const lines =
      one.status === 'kept'
        ? describeKept(one.reason).toSpliced(1, 0, ...calls)
        : describePlan(one.plan, show, project);
    return [`${file}:${one.line}: ${JSON.stringify(one.source)}`, ...indent(lines), ''];
  });
  const labels = { rewritten: mode, kept: 'kept', direct: 'direct already', types: 'of types only' };
  const tallies = Object.entries(labels).flatMap(([status, label]) => {
    const { length } = imports.filter((one) => one.status === status);
    return length > 0 ? `${length} ${label}` : [];
  });
  return [...blocks, `${count(imports.length, 'import')}${tallies.length > 0 ? `: ${tallies.join(', ')}` : ''}.`];
}

function toJson(one: Explained, { project }: Planner, show: ShowPath): object {
  const place = { line: one.line, source: one.source, timing: one.timing, status: one.status };
  if (one.status !== 'rewritten') return one.status === 'kept' ? { ...place, reason: one.reason } : place;
  const { plan } = one;
  return {
    ...place,
    names: plan.origins.map(({ name, barrels, load }) => ({
      name,
      barrels: barrels.map(show),
      origin: show(plan.loads[load]?.file ?? ''),
    })),
    alsoLoads: plan.loads
      .filter(({ role }) => role !== 'origin')
      .map(({ file, role }) => ({
        file: show(file),
        role,
        why: role === 'effect' ? describeEffect(project, file) : undefined,
      })),
  };
}
