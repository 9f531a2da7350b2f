import type * as t from '@babel/types';
import { getBindingIdentifiers } from './babel-packages';
import { accessTo, type Facts, type TypeExports } from './facts';
import { namesRead } from './load-time';
import { membersUsedThrough, namesOf } from './module-object';
import { isTypeSyntax } from './references';
import type { RequestList, Source } from './request-list';
import { isWritten, nameOf } from './syntax';

type ImportSpecifier = t.ImportDeclaration['specifiers'][number];

export const isTypeImport = (node: t.Node): boolean =>
  'importKind' in node && (node.importKind === 'type' || node.importKind === 'typeof');

/** The export that a specifier names, or undefined for `* as`. */
export function importedName(specifier: ImportSpecifier): string | undefined {
  if (specifier.type === 'ImportNamespaceSpecifier') return undefined;
  return specifier.type === 'ImportDefaultSpecifier' ? 'default' : nameOf(specifier.imported);
}

/** The export that a specifier of `export … from` names, or undefined for `* as`. */
export function reexportedName(specifier: t.ExportNamedDeclaration['specifiers'][number]): string | undefined {
  if (specifier.type === 'ExportNamespaceSpecifier') return undefined;
  return specifier.type === 'ExportDefaultSpecifier' ? 'default' : nameOf(specifier.local);
}

/** Reads a module's `import` and `export` statements into `facts` and `requests`. */
export class EsModuleReader {
  /** From each name that it declares and exports to the expression or declaration of its value. */
  readonly values = new Map<string, t.Node>();
  private readonly types: TypeExports = { locals: [], reexports: [], stars: [] };
  /** From a local name to where it is imported from. Type imports have no request. */
  private readonly imports = new Map<string, { source: string; from?: number; name: string | undefined }>();

  constructor(
    private readonly source: Source,
    private readonly requests: RequestList,
    private readonly facts: Facts,
  ) {}

  read(): void {
    const { body } = this.source.file.program;
    for (const node of body) {
      if (node.type === 'ImportDeclaration') this.readImport(node);
      else if (node.type === 'ExportAllDeclaration') this.readStar(node);
      else if (node.type === 'ExportNamedDeclaration' && node.source) this.readReexport(node, node.source.value);
      else if (node.type === 'TSImportEqualsDeclaration') this.readImportEquals(node);
    }
    for (const node of body) {
      if (node.type === 'ExportNamedDeclaration' && !node.source) this.readExport(node);
      else if (node.type === 'ExportDefaultDeclaration') this.readDefault(node);
      else if (node.type === 'DeclareExportDeclaration' && node.declaration) this.readDeclaration(node.declaration);
      else if (node.type === 'TSExportAssignment') Object.assign(this.facts, { format: 'commonjs', isOpen: true });
    }
    this.facts.order = orderOfTsc(body, this.facts);
    const { locals, reexports, stars } = this.types;
    if (locals.length + reexports.length + stars.length > 0) this.facts.types = this.types;
  }

  private readImport(node: t.ImportDeclaration): void {
    const { references, eager, runs, isTypeScript } = this.source;
    const source = node.source.value;
    if (node.specifiers.length === 0 && !isTypeImport(node)) this.requests.add(node, { source, isBare: true });
    for (const specifier of node.specifiers) {
      const name = importedName(specifier);
      const binding = references.bindingOf(specifier.local);
      if (!binding || isTypeImport(node) || isTypeImport(specifier)) {
        // Where TypeScript keeps imports, `import { type A } from './a'` still loads './a'.
        if (isTypeScript && !isTypeImport(node)) this.requests.add(node, { source, names: [], isTypeOnly: true });
        this.imports.set(specifier.local.name, { source, name });
        continue;
      }
      // `import React from 'react'` has no reference in the text, but `<p />` compiles to one.
      const isJsxFactory = references.hasJsx && this.source.jsxFactories.includes(specifier.local.name);
      const isTypeOnly = isTypeScript && binding.references.length === 0 && !isJsxFactory;
      const names = name === undefined ? namesOf(membersUsedThrough(binding, references)) : [name];
      const from = this.requests.add(node, {
        source,
        names: isTypeOnly ? [] : names,
        isTypeOnly: isTypeOnly || undefined,
        isEager: eager.has(binding) || isJsxFactory || undefined,
        reads: namesRead(binding, name, runs),
      });
      this.requests.bind(binding, from);
      this.imports.set(specifier.local.name, { source, from, name });
    }
  }

  private readImportEquals(node: t.TSImportEqualsDeclaration): void {
    if (node.isExport) this.facts.locals.push(node.id.name);
    if (node.moduleReference.type !== 'TSExternalModuleReference' || isTypeImport(node)) return;
    const isUsed = node.isExport || this.source.references.bindingOf(node.id)?.references.length;
    const source = node.moduleReference.expression.value;
    this.requests.add(node, {
      source,
      isRequire: true,
      isEager: true,
      reads: ['*'],
      isTypeOnly: isUsed ? undefined : true,
    });
  }

  private readStar(node: t.ExportAllDeclaration): void {
    const source = node.source.value;
    if (node.exportKind === 'type') this.types.stars.push(source);
    else this.facts.stars.push({ from: this.requests.add(node, { source }) });
  }

  private readReexport(node: t.ExportNamedDeclaration, source: string): void {
    if (node.specifiers.length === 0 && node.exportKind !== 'type') this.requests.add(node, { source, isBare: true });
    for (const specifier of node.specifiers) {
      const name = reexportedName(specifier);
      const as = nameOf(specifier.exported);
      if (node.exportKind === 'type' || (specifier.type === 'ExportSpecifier' && specifier.exportKind === 'type')) {
        this.addType(as, source, name);
      } else {
        const from = this.requests.add(node, { source, names: name === undefined ? undefined : [name] });
        this.facts.reexports.push({ as, from, access: accessTo(name) });
      }
    }
  }

  private readExport(node: t.ExportNamedDeclaration): void {
    if (node.declaration) this.readDeclaration(node.declaration);
    for (const specifier of node.specifiers) {
      if (specifier.type !== 'ExportSpecifier') continue;
      const as = nameOf(specifier.exported);
      const isType = node.exportKind === 'type' || specifier.exportKind === 'type';
      const imported = this.imports.get(specifier.local.name);
      if (imported?.from !== undefined && !isType) {
        this.facts.reexports.push({ as, from: imported.from, access: accessTo(imported.name) });
      } else if (imported) this.addType(as, imported.source, imported.name);
      else if (isType || !this.source.references.topLevel.has(specifier.local.name)) this.types.locals.push(as);
      else this.addLocal(as, specifier.local.name);
    }
  }

  private readDeclaration(node: t.Node): void {
    for (const name of declaredBy(node)) {
      if (isTypeSyntax(node) || holdsOnlyTypes(node)) this.types.locals.push(name);
      else this.addLocal(name, name);
    }
  }

  private readDefault({ declaration }: t.ExportDefaultDeclaration): void {
    if (isTypeSyntax(declaration)) this.types.locals.push('default');
    else {
      const id = 'id' in declaration ? declaration.id : declaration;
      this.values.set('default', declaration);
      this.addLocal('default', id?.type === 'Identifier' ? id.name : undefined, id === declaration);
    }
  }

  /** `isCopy` is for `export default count`, which keeps its value when `count` changes. */
  private addLocal(as: string, local: string | undefined, isCopy = false): void {
    this.facts.locals.push(as);
    const binding = local === undefined ? undefined : this.source.references.topLevel.get(local);
    if (binding) this.values.set(as, binding.id);
    if (isCopy || !binding?.references.some(isWritten)) return;
    this.facts.mutable ??= [];
    this.facts.mutable.push(as);
  }

  private addType(as: string, source: string, name: string | undefined): void {
    if (name === undefined) this.types.locals.push(as);
    else this.types.reexports.push({ as, source, name });
  }
}

const declaredBy = (node: t.Node): string[] =>
  'id' in node && node.id?.type === 'Identifier' ? [node.id.name] : Object.keys(getBindingIdentifiers(node));

/** A namespace of nothing but types compiles to nothing. */
function holdsOnlyTypes(node: t.Node): boolean {
  if (node.type !== 'TSModuleDeclaration') return false;
  const { body } = node;
  if (body?.type !== 'TSModuleBlock') return !body || holdsOnlyTypes(body);
  return body.body.every((statement) => {
    const inner = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    return !inner || isTypeSyntax(inner) || holdsOnlyTypes(inner);
  });
}

/** tsc defines a module's names as they are written, but function declarations after the rest. */
function orderOfTsc(body: t.Statement[], { locals, reexports }: Facts): string[] | undefined {
  if (locals.length === 0 || locals.length + reexports.length < 2) return undefined;
  const [first, last]: [string[], string[]] = [[], []];
  for (const node of body) {
    if (node.type !== 'ExportNamedDeclaration') continue;
    const { declaration, specifiers } = node;
    const names = [
      ...(declaration ? declaredBy(declaration) : []),
      ...specifiers.map(({ exported }) => nameOf(exported)),
    ];
    for (const name of names) (declaration?.type === 'FunctionDeclaration' ? last : first).push(name);
  }
  return [...first, ...last];
}
