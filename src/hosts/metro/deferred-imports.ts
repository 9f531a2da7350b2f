import type * as t from '@babel/types';
import { References } from '../../facts/references';
import { stringOf } from '../../facts/syntax';
import { replaceAt } from '../../rewrite/context';
import type { Answer } from './protocol';

interface Deferred {
  source: string;
  before: string[];
  hasModuleFlag: boolean;
  /** The import that it replaces loaded its barrel at once. */
  wasEager: boolean;
}

/**
 * Keeps rewritten imports as lazy as inline requires had made them. Each name is imported from a placeholder, so that
 * Babel gives it a variable of its own. Once that has happened, the real path goes in:
 *
 *     var _a = _interopRequireDefault(require(placeholder));  →  var _a = require('./lib/a');
 *     _a.default                                              →  (require('./lib/effect'), _a).default
 */
export class DeferredImports {
  private readonly byPlaceholder = new Map<string, Deferred>();

  constructor(private readonly types: typeof t) {}

  add(answer: Answer, wasEager: boolean): Answer {
    const loads = answer.origins.map(({ load, before = [] }) => {
      const { source, attributes, hasModuleFlag = false } = answer.loads[load] as Answer['loads'][number];
      const placeholder = `./barrel-boost:${this.byPlaceholder.size}/${source}`;
      this.byPlaceholder.set(placeholder, { source, before, hasModuleFlag, wasEager });
      return { source: placeholder, attributes };
    });
    return { loads, origins: answer.origins.map((origin, load) => ({ ...origin, load })) };
  }

  finish(program: t.Program): void {
    if (this.byPlaceholder.size === 0) return;
    const references = new References(program);
    program.body = program.body.filter((statement) => {
      if (statement.type !== 'VariableDeclaration') return true;
      statement.declarations = statement.declarations.filter((declarator) =>
        this.defer(declarator, statement.loc, references),
      );
      return statement.declarations.length > 0;
    });
    this.types.traverseFast(program, (node) => {
      if (node.type === 'StringLiteral') node.value = this.byPlaceholder.get(node.value)?.source ?? node.value;
    });
  }

  /** Tells whether the variable is still needed. */
  private defer(declarator: t.VariableDeclarator, loc: t.Node['loc'], references: References): boolean {
    const { types } = this;
    const { id, init } = declarator;
    if (init?.type !== 'CallExpression') return true;
    const call = init.arguments[0]?.type === 'CallExpression' ? init.arguments[0] : init;
    const deferred = this.byPlaceholder.get(stringOf(call.arguments[0]) ?? '');
    if (!deferred) return true;

    // An interop helper returns an ES module as it is. Around any other module it moves to each use.
    if (deferred.hasModuleFlag) declarator.init = call;
    const moves = declarator.init !== call && !deferred.wasEager;
    if (!moves && deferred.before.length === 0) return true;
    const load = (source: string): t.Expression =>
      types.callExpression(types.identifier('require'), [types.stringLiteral(source)]);
    for (const site of references.bindingOf(id)?.references ?? []) {
      // Metro tells an import from a require by its location, and picks the package's build accordingly.
      const value = moves ? Object.assign(types.cloneNode(init, true, true), { loc }) : types.cloneNode(site.node);
      const before = deferred.before.map(load);
      replaceAt(site, before.length > 0 ? types.sequenceExpression([...before, value as t.Expression]) : value);
    }
    return !moves;
  }
}
