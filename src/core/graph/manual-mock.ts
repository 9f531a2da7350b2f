import { path } from '../files/builtins';
import type { Module } from './module';

/** Where the manual mock of a module would be: `lib/__mocks__/a.js` for `lib/a.js`. */
export const manualMockPathOf = ({ path: file }: Module): string =>
  path.join(path.dirname(file), '__mocks__', path.basename(file));

/** Whether `jest.mock` without a factory would find a file in `__mocks__` beside the module. */
export const hasManualMock = (module: Module): boolean => module.project.files.isFile(manualMockPathOf(module));
