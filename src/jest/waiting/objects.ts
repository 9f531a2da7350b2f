/** What a module exports. Only the code under test knows more about it. */
export type Exports = Record<string, unknown>;

export const isObject = (value: unknown): value is Exports =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

export interface Assignment {
  holder: object;
  key: string;
  value: unknown;
}

/** Makes the assignments, and returns those that undo them. */
export function assign(assignments: Assignment[]): Assignment[] {
  const undo = assignments.map(({ holder, key }) => ({ holder, key, value: (holder as Exports)[key] }));
  for (const { holder, key, value } of assignments) Reflect.set(holder, key, value);
  return undo;
}
