import type * as t from '@babel/types';
import { importedName, reexportedName } from '../core/facts/es-module';
import {
  findRequires,
  isCalledAsMethod,
  readsWholeModule,
  walkObject,
  walkVariable,
  type MemberUse,
  type Touch,
} from '../core/facts/module-object';
import { References } from '../core/facts/references';
import { dottedName, isMember, keyOf, nameOf } from '../core/facts/syntax';
import { remember } from '../core/files/remember';
import { sourceOf, type ModuleStatement } from '../core/rewrite/read-imports';
import type { NameRead } from './protocol';

/** What a file does with one module, or with one of its exports. */
interface FoundUse {
  names: Set<string>;
  /** Those that are called with the object as `this`. */
  methods: Set<string>;
  reads: MemberUse[];
  exportedAs: Set<string>;
  /** Code that cannot be followed gets the object, and may read anything. */
  escapes: boolean;
}

/** The `a` of `exports.a = lib`. */
function exportAssignedAt({ site: { node, parent } }: Touch): string | undefined {
  const outer = parent?.node;
  if (outer?.type !== 'AssignmentExpression' || outer.operator !== '=' || outer.right !== node) return undefined;
  return isMember(outer.left) && dottedName(outer.left.object) === 'exports' ? keyOf(outer.left) : undefined;
}

/** `exportsAreCompiled` says that `exports.a = …` is a compiler's, and so is never read back. */
function addTouches(use: FoundUse, touches: Touch[], exportsAreCompiled: boolean): void {
  for (const touch of touches) {
    if (touch.kind === 'read' || touch.kind === 'write') {
      use.names.add(touch.name);
      use.escapes ||= readsWholeModule(touch);
      if (touch.kind === 'read') use.reads.push(touch);
      if (isCalledAsMethod(touch)) use.methods.add(touch.name);
    } else if (touch.kind === 'export') use.exportedAs.add(touch.name);
    else if (touch.kind === 'escape') {
      const name = exportsAreCompiled ? exportAssignedAt(touch) : undefined;
      if (name === undefined) use.escapes = true;
      else use.exportedAs.add(name);
    }
  }
}

/**
 * What a compiled file reads from each module that it loads, whichever plugin wrote the import. `exportsAreCompiled`
 * says that only the compiler has put `exports` in the file.
 */
export function readUses(program: t.Program, types: typeof t, exportsAreCompiled: boolean): NameRead[] {
  const references = new References(program);
  /** By path, and then by the name of an export, or undefined for the module itself. */
  const bySource = new Map<string, Map<string | undefined, FoundUse>>();
  const useOf = (source: string, name?: string): FoundUse => {
    const byName = remember(bySource, source, () => new Map<string | undefined, FoundUse>());
    return remember(byName, name, () => ({
      names: new Set(),
      methods: new Set(),
      reads: [],
      exportedAs: new Set(),
      escapes: false,
    }));
  };
  /** The paths in the imports and `require` calls that were followed. */
  const literals = new Set<t.Node | null | undefined>();

  for (const statement of program.body as ModuleStatement[]) {
    const source = sourceOf(statement);
    if (source === undefined) continue;
    literals.add(statement.source);
    useOf(source).escapes ||= statement.type === 'ExportAllDeclaration';
    for (const specifier of 'specifiers' in statement ? statement.specifiers : []) {
      const name = 'exported' in specifier ? reexportedName(specifier) : importedName(specifier);
      if (name !== undefined) useOf(source).names.add(name);
      if ('exported' in specifier) useOf(source, name).exportedAs.add(nameOf(specifier.exported));
      else {
        const binding = references.bindingOf(specifier.local);
        if (binding) addTouches(useOf(source, name), walkVariable(binding, references), exportsAreCompiled);
        else useOf(source, name).escapes = true;
      }
    }
  }
  for (const { source, site } of findRequires(references)) {
    literals.add(site.node.arguments[0]);
    addTouches(useOf(source), walkObject(site, references), exportsAreCompiled);
  }
  // Any other mention of a path may load the module too, and read anything of it: `import('./lib').then(use)`.
  types.traverseFast(program, (node) => {
    if (node.type === 'StringLiteral' && !literals.has(node)) bySource.delete(node.value);
    else if (node.type === 'TemplateElement') bySource.delete(node.value.raw);
  });

  // An export may be a barrel's namespace, so reads are followed one level further: the `b` of `lib.icons.b`.
  for (const source of bySource.keys()) {
    for (const { name, site } of useOf(source).reads)
      addTouches(useOf(source, name), walkObject(site, references), exportsAreCompiled);
  }
  return [...bySource].flatMap(([source, byName]) =>
    [...byName].flatMap(([name, { escapes, names, methods, exportedAs }]): NameRead[] =>
      escapes ? [] : [{ source, name, names: [...names], methods: [...methods], exportedAs: [...exportedAs] }],
    ),
  );
}
