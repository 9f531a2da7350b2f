import type { Invocation, Run } from '../run';
import type { Value } from '../values';

/** What a function of the language does. It gives undefined for a use that it does not model, which is then unknown. */
export type Model = (run: Run, invocation: Invocation) => Value | undefined;

/** From names with spaces between them to the model that they share. */
export type Models = Record<string, Model>;
