// @flow
export type Size = {| width: number |};
export const size: Size = { width: 1 };
