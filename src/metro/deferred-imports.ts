import type * as t from '@babel/types';
import { References } from '../core/facts/references';
import { stringOf } from '../core/facts/syntax';
import { replaceAt } from '../core/rewrite/nodes';
import type { Answer } from './protocol';

/** The import of one name. */
interface Deferred {
  /** The real path of its origin. */
  source: string;
  /** The paths that each use of the name must load first. */
  before: string[];
  hasModuleFlag: boolean;
  /** The import that it replaces loaded its barrel at once. */
  wasEager: boolean;
}

/**
 * Keeps rewritten imports as lazy as inline requires had made them. Each name is first imported from a temporary path,
 * so that Babel gives it a variable of its own. Once Babel has made CommonJS of the file, the real path goes in:
 *
 *     var _a = _interopRequireDefault(require(temporaryPath));  →  var _a = require('./lib/a');
 *     _a.default                                                →  (require('./lib/effect'), _a).default
 */
export class DeferredImports {
  private readonly byTemporaryPath = new Map<string, Deferred>();

  constructor(private readonly types: typeof t) {}

  /** Takes note of an answer's imports, and returns the answer with a temporary path for each name. */
  add(answer: Answer, wasEager: boolean): Answer {
    const loads = answer.origins.map(({ load, before = [] }) => {
      const { source, attributes, hasModuleFlag = false } = answer.loads[load] as Answer['loads'][number];
      const temporaryPath = `./barrel-boost:${this.byTemporaryPath.size}/${source}`;
      this.byTemporaryPath.set(temporaryPath, { source, before, hasModuleFlag, wasEager });
      return { source: temporaryPath, attributes };
    });
    return { loads, origins: answer.origins.map((origin, load) => ({ ...origin, load })) };
  }

  /** Puts the real paths in. It is called once all other plugins have run. */
  finish(program: t.Program): void {
    if (this.byTemporaryPath.size === 0) return;
    const references = new References(program);
    program.body = program.body.filter((statement) => {
      if (statement.type !== 'VariableDeclaration') return true;
      statement.declarations = statement.declarations.flatMap(
        (declarator) => this.defer(declarator, statement.loc, references) ?? [],
      );
      return statement.declarations.length > 0;
    });
    this.types.traverseFast(program, (node) => {
      if (node.type === 'StringLiteral') node.value = this.byTemporaryPath.get(node.value)?.source ?? node.value;
    });
  }

  /**
   * Rewrites the uses of one variable, if it is that of a temporary path. It returns the declarator, or undefined if
   * its value has moved to each use.
   */
  private defer(
    declarator: t.VariableDeclarator,
    loc: t.Node['loc'],
    references: References,
  ): t.VariableDeclarator | undefined {
    const { types } = this;
    const { id, init } = declarator;
    if (init?.type !== 'CallExpression') return declarator;
    const call = init.arguments[0]?.type === 'CallExpression' ? init.arguments[0] : init;
    const deferred = this.byTemporaryPath.get(stringOf(call.arguments[0]) ?? '');
    if (!deferred) return declarator;

    // Metro does not inline a `require` inside an interop helper. The helper returns an ES module as it is, so there it
    // can go. Around any other module it moves to each use: `_interopRequireDefault(require('./lib/a')).default`.
    if (deferred.hasModuleFlag) declarator.init = call;
    const moves = declarator.init !== call && !deferred.wasEager;
    if (!moves && deferred.before.length === 0) return declarator;
    const load = (source: string): t.Expression =>
      types.callExpression(types.identifier('require'), [types.stringLiteral(source)]);
    for (const site of references.bindingOf(id)?.references ?? []) {
      // Metro tells an import from a require by its location, and picks the package's build accordingly.
      const value = moves ? Object.assign(types.cloneNode(init, true, true), { loc }) : types.cloneNode(site.node);
      const before = deferred.before.map(load);
      replaceAt(site, before.length > 0 ? types.sequenceExpression([...before, value as t.Expression]) : value);
    }
    return moves ? undefined : declarator;
  }
}
