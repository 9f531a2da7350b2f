import { hasCodeExtension, stemOf } from '../../../core/files/paths';
import { ownEffectOf } from '../../../core/graph/effects';
import { starsOf } from '../../../core/graph/declarations';
import type { Module } from '../../../core/graph/module';
import type { Project } from '../../../core/graph/project';
import type { ShowPath } from '../../../core/messages/describe';
import { applyEdits } from '../../project/text-edits';
import { onlyReexports, readBarrelSource, reexportsAnything, type BarrelSource } from './barrel-source';
import { whyEntry } from './entries';
import { flatten } from './flatten';
import { Mentions, textFilesOf } from './mentions';

export interface Pruning {
  /** The barrels to delete. */
  unused: string[];
  /** From each file that re-exported one of them by `export *` to its new text. */
  flattened: Map<string, string>;
  /** From each barrel that stays to why. */
  kept: Map<string, string>;
}

/** From a file to the barrels that it needs: by an `export *`, which can be flattened, or in some other way. */
type Needs = Map<string, { starred: string[]; named: string[]; isUnreadable?: boolean }>;

/**
 * Finds the barrels that nothing needs once the imports are direct. `imported` has those that had an import before, and
 * `frozen` the files whose stars must stay as they are.
 */
export function planPruning(modules: Module[], imported: Set<string>, frozen: Set<string>, show: ShowPath): Pruning {
  const sources = new Map<string, BarrelSource>();
  for (const module of modules.filter((one) => one.facts.format === 'module' && reexportsAnything(one))) {
    const source = readBarrelSource(module);
    if (source) sources.set(module.path, frozen.has(module.path) ? { ...source, stars: [] } : source);
  }
  const starred = new Set(
    [...sources.values()].flatMap(({ module }) => starsOf(module).map(({ target }) => target.path)),
  );

  const kept = new Map<string, string>();
  const going = new Map<string, BarrelSource>();
  for (const [file, source] of sources) {
    if (source.module.project.isChosenBarrel?.(file) === false) continue;
    // A module that happens to re-export a name is not what people call a barrel.
    if (!onlyReexports(source) && stemOf(file) !== 'index') continue;
    const why = whyEntry(source.module, imported.has(file) || starred.has(file)) ?? whyMoreThanBarrel(source);
    if (why) kept.set(file, why);
    else going.set(file, source);
  }
  const needs = findNeeds(modules, sources, going);

  // Each barrel that turns out to stay may keep others, and may have stars of its own to flatten.
  for (;;) {
    const named = findNamed(needs, going, show);
    const { flattened, refusals } = named.size === 0 ? flattenAll(sources, needs, going, show) : { refusals: named };
    if (flattened) return { unused: [...going.keys()].sort(), flattened, kept };
    for (const [file, why] of refusals) {
      going.delete(file);
      kept.set(file, why);
    }
  }
}

/**
 * Flattens each file that stays and has an `export *` of a barrel in `going`. If some barrel turns out to have to stay,
 * `refusals` says why, and there are no texts.
 */
function flattenAll(
  sources: Map<string, BarrelSource>,
  needs: Needs,
  going: Map<string, BarrelSource>,
  show: ShowPath,
): { flattened?: Map<string, string>; refusals: Map<string, string> } {
  const flattened = new Map<string, string>();
  const refusals = new Map<string, string>();
  for (const [file, source] of sources) {
    if (going.has(file) || !needs.get(file)?.starred.some((barrel) => going.has(barrel))) continue;
    const result = flatten(source, going, show);
    flattened.set(file, result.text);
    for (const [barrel, why] of result.refusals) if (!refusals.has(barrel)) refusals.set(barrel, why);
  }
  return refusals.size === 0 ? { flattened, refusals } : { refusals };
}

function whyMoreThanBarrel(source: BarrelSource): string | undefined {
  if (source.module.facts.hasNoBoost) return 'it has a no-boost directive';
  if (!onlyReexports(source)) return 'it has code of its own';
  if (source.comments.some(({ value }) => /^\/\s*<reference\s/.test(value)))
    return 'it has a /// <reference> directive';
  const effect = ownEffectOf(source.module);
  return effect && `it ${effect}`;
}

/** Any text in the repository that could be a path to a barrel counts, whatever the file's language. */
function findNeeds(modules: Module[], sources: Map<string, BarrelSource>, going: Map<string, BarrelSource>): Needs {
  const needs: Needs = new Map();
  const barrels = [...going.values()].map(({ module }) => module);
  const [first] = barrels;
  if (!first) return needs;
  const projects = new Map<string, Project>(modules.map(({ path, project }) => [path, project]));
  const mentions = new Mentions(barrels);
  for (const file of new Set([...textFilesOf(first.project), ...projects.keys()])) {
    const project = projects.get(file) ?? first.project;
    const source = sources.get(file);
    const starred = source?.stars.map((star) => source.module.edgeTo(star.source.value, 'import').target.path) ?? [];
    const text = source ? withoutStars(source) : readText(project, file);
    const named = text === undefined ? [...going.keys()] : [...new Set(mentions.namedIn(project, file, text))];
    needs.set(file, { starred, named, isUnreadable: text === undefined });
  }
  return needs;
}

function withoutStars({ text, stars }: BarrelSource): string {
  return applyEdits(
    text,
    stars.map(({ start, end }) => ({ start: start ?? 0, end: end ?? 0, text: '' })),
  );
}

/** Undefined for a file that cannot be read, and so may name any barrel. */
function readText({ files }: Project, file: string): string | undefined {
  try {
    return files.text(file);
  } catch {
    return undefined;
  }
}

/** The barrels in `going` that are named by a file that stays, or by statements that would be copied into one. */
function findNamed(needs: Needs, going: Map<string, BarrelSource>, show: ShowPath): Map<string, string> {
  const named = new Map<string, string>();
  const lasting = new Set([...needs.keys()].filter((file) => !going.has(file)));
  for (const file of lasting) {
    const { starred = [], named: barrels = [], isUnreadable } = needs.get(file) ?? {};
    const how = isUnreadable
      ? 'cannot be read, and may name it'
      : hasCodeExtension(file)
        ? 'still imports it, or may name it'
        : 'may name it';
    for (const barrel of starred) lasting.add(barrel);
    for (const barrel of barrels.filter((one) => one !== file && going.has(one) && !named.has(one))) {
      named.set(barrel, `${show(file)} ${how}`);
      lasting.add(barrel);
    }
  }
  return named;
}
