import type * as t from '@babel/types';
import { calledAsMethods, isDirectUse, membersUsedThrough, type MemberUse } from '../core/facts/module-object';
import type { References } from '../core/facts/references';
import type { CompiledImport } from './read-imports';

/** The exports that a file uses of one module. */
export interface UsedNames {
  names: string[];
  /** Those that are called as `lib.name()`. */
  methods: string[];
  /** Where it takes them from a namespace. */
  members: MemberUse[];
}

interface Syntax {
  program: t.Program;
  references: References;
}

/** Tells which names a compiled file uses. It parses the file only if that imports a barrel as a namespace. */
export class NameFinder {
  private parsed?: { syntax: Syntax | undefined };

  constructor(private readonly code: string) {}

  /** The names that the file uses of one import. Undefined where it may use any, as with `lib[name]` or `use(lib)`. */
  namesIn({ taken, namespaces, isWhole, hoisted }: CompiledImport): UsedNames | undefined {
    if (isWhole) return undefined;
    const members: MemberUse[] = [];
    for (const namespace of namespaces) {
      const uses = this.membersOf(namespace);
      if (!uses?.length) return undefined;
      members.push(...uses);
    }
    const names = [...new Set([...taken, ...members].map(({ name }) => name))];
    // `__vi_import_0__.add()` was `add()` in the source, so `add` does not count on its `this`.
    return { names, members, methods: hoisted.length > 0 ? [] : calledAsMethods(members) };
  }

  /** The parsed file. Undefined for one with a syntax error, which Vite goes on to report. */
  get syntax(): Syntax | undefined {
    this.parsed ??= { syntax: parse(this.code) };
    return this.parsed.syntax;
  }

  private membersOf(namespace: string): MemberUse[] | undefined {
    const references = this.syntax?.references;
    const binding = references?.topLevel.get(namespace);
    return references && binding?.references.every(isDirectUse) ? membersUsedThrough(binding, references) : undefined;
  }
}

function parse(code: string): Syntax | undefined {
  const { parseSource } = require('../core/facts/parse') as typeof import('../core/facts/parse');
  const { References } = require('../core/facts/references') as typeof import('../core/facts/references');
  try {
    // The `export` makes it a module, in which `await` is allowed, even where no import statement is left.
    const { program } = parseSource(`${code}\nexport {};`, 'compiled.js');
    return { program, references: new References(program) };
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
