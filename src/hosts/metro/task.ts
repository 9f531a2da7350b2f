import type { Choices } from '../../settings/settings';
import type { TransformOptions } from './metro-types';
import type { Orders, Report } from './protocol';

/** One file's transform, inside a worker. */
export interface Task extends Orders {
  /** The path of the Babel transformer that was configured. */
  babelTransformer: string;
  choices: Choices;
  options: TransformOptions;
  /** Set once Babel has run. */
  report?: Report;
}

/** The task's key among the transform options, which Metro copies on to the Babel transformer. */
export const TASK = Symbol.for('barrel-boost.task');
