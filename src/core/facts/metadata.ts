import type * as t from '@babel/types';
import { traverseFast } from '@babel/types';
import { dottedName } from './syntax';

type Annotated = t.Node & Partial<Record<'typeAnnotation' | 'returnType' | 'parameter' | 'left', t.Node | null>>;

/** The types that `emitDecoratorMetadata` turns into values: `Db` in `@Injectable() class A { constructor(db: Db) {} }`. */
export function namesInMetadata(program: t.Program): Set<string> {
  const names = new Set<string>();
  const add = (node: Annotated | null | undefined): void => {
    if (node?.type === 'TSTypeReference') names.add(dottedName(node.typeName) ?? '');
    else if (node?.type === 'TSUnionType') node.types.forEach(add);
    else if (node) [node.typeAnnotation, node.returnType, node.parameter, node.left].forEach(add);
  };
  const isDecorated = (node: t.Node): boolean => 'decorators' in node && !!node.decorators?.length;
  traverseFast(program, (node) => {
    if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') return;
    for (const member of node.body.body) {
      const params: t.Node[] = 'params' in member ? member.params : [];
      const isConstructor = 'kind' in member && member.kind === 'constructor';
      if ([member, ...params, ...(isConstructor ? [node] : [])].some(isDecorated)) [member, ...params].forEach(add);
    }
  });
  return names;
}
