import type * as t from '@babel/types';
import { interopOf } from './compiler-helpers';
import type { Request } from './facts';
import { namesRead } from './load-time';
import { findRequires, membersUsed, namesOf } from './module-object';
import type { Binding, References } from './references';
import { nameOf, rewrap, type Site } from './syntax';

/** A parsed file, with the analyses that its readers share. */
export interface Source {
  file: t.File;
  references: References;
  /** The top-level bindings that may be read while the module loads. */
  eager: Set<Binding>;
  /** Whether a place very likely runs while the module loads. */
  runs: (site: Site) => boolean;
  isTypeScript: boolean;
  /** The names that JSX may compile to, which count as used wherever there is JSX. */
  jsxFactories: string[];
}

const BRANCHES = /^(If|Try|Switch|For|ForIn|ForOf|While|DoWhile)Statement$|^(Conditional|Logical)Expression$/;

/** A file's requests. Statements with one source make one request, as they load it once. */
export class RequestList {
  readonly all: Request[] = [];
  /** From each statement or `require` call to its request's index. */
  readonly byNode = new Map<t.Node, number>();
  /** From each binding that holds a module, or an export of one, to its request's index. */
  readonly byBinding = new Map<Binding, number>();
  private readonly bySource = new Map<string, { index: number; names: Set<string> }>();

  /** Adds a request, or merges it into an earlier one for the same source, and returns its index. */
  add(node: t.Node, request: Request): number {
    const key = `${request.isRequire ? 'require' : 'import'} ${request.source}`;
    let known = this.bySource.get(key);
    if (request.reads?.length === 0) request.reads = undefined;
    const first = known && this.all[known.index];
    if (known && first) {
      if (!request.names || request.isBare || first.isBare) first.names = undefined;
      for (const name of request.names ?? []) if (!known.names.has(name)) first.names?.push(name);
      for (const name of request.names ?? []) known.names.add(name);
      first.isBare ??= request.isBare;
      first.isEager ??= request.isEager;
      if (request.reads) first.reads = [...new Set([...(first.reads ?? []), ...request.reads])];
      first.isTypeOnly &&= request.isTypeOnly;
      first.isConditional &&= request.isConditional;
    } else {
      if ('source' in node && 'attributes' in node && node.attributes?.length) {
        request.attributes = Object.fromEntries(node.attributes.map(({ key, value }) => [nameOf(key), value.value]));
      }
      known = { index: this.all.push(request) - 1, names: new Set(request.names) };
      this.bySource.set(key, known);
    }
    this.byNode.set(node, known.index);
    return known.index;
  }

  bind(binding: Binding, index: number): void {
    this.byBinding.set(binding, index);
  }

  /** Adds each `require` that runs while the module loads. */
  addRequires({ references, eager, runs }: Source): void {
    for (const { source, site } of findRequires(references)) {
      if (site.deferredIn) continue;
      const holder = holderOf(site).parent?.node;
      const binding = holder?.type === 'VariableDeclarator' ? references.bindingOf(holder.id) : undefined;
      const isBare = holder?.type === 'ExpressionStatement';
      const names = namesOf(membersUsed(site, references));
      const index = this.add(site.node, {
        source,
        names,
        reads: binding ? namesRead(binding, undefined, runs) : isBare ? undefined : (names ?? ['*']),
        isRequire: true,
        isBare: isBare || undefined,
        isEager: (binding ? eager.has(binding) : !isBare) || undefined,
        isConditional: isConditional(site) || undefined,
      });
      if (binding) this.bind(binding, index);
    }
  }
}

/** The outermost expression whose value is the required module, as `_interopRequireDefault(require('./a'))` is. */
function holderOf(site: Site): Site {
  const outer = rewrap(site);
  // Coverage writes `(counter++, require('./a'))`.
  const isCounted =
    outer.parent?.node.type === 'SequenceExpression' && outer.parent.node.expressions.at(-1) === outer.node;
  // const core = (module.exports = require('./core'))
  const isHandedOn =
    outer.parent?.node.type === 'AssignmentExpression' && outer.parent.parent?.node.type === 'VariableDeclarator';
  return outer.parent && (isCounted || isHandedOn || interopOf(outer.parent.node)) ? holderOf(outer.parent) : outer;
}

export function isConditional(site: Site): boolean {
  for (let outer = site.parent; outer; outer = outer.parent) if (BRANCHES.test(outer.node.type)) return true;
  return false;
}
