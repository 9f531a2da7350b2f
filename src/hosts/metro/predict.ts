import type { Module } from '../../graph/module';
import type { Query } from '../../plan/plan';

/** The queries that compiling a module will probably make. A wrong guess costs one more transform. */
export function predictQueries({ edges, facts }: Module, isInlined: boolean): Query[] {
  const reexported = new Set(facts.reexports.map(({ from }) => from));
  return edges.flatMap(({ request: { source, names }, form, index }): Query[] => {
    if (!names?.length) return [];
    if (form === 'require') return [{ source, form, names }];
    const isEager = (isInlined && names.includes('default')) || undefined;
    return [{ source, form, names, isEager, isReexport: reexported.has(index) || undefined }];
  });
}
