import type { CType } from '../../debug-info/c-type';
import { UserError } from '../../pintos/user-error';
import { STANDARD_TYPEDEFS } from '../values/built-in-types';
import type { FrameContext } from '../values/frame-context';
import type { TypeSyntax } from './syntax-tree';

export function resolveType(syntax: TypeSyntax, frame: FrameContext): CType {
  switch (syntax.kind) {
    case 'built-in':
      return syntax.type;
    case 'pointer':
      return { kind: 'pointer', target: resolveType(syntax.target, frame) };
    case 'array':
      return { kind: 'array', element: resolveType(syntax.element, frame), count: syntax.count };
    case 'function':
      return {
        ...syntax,
        returns: resolveType(syntax.returns, frame),
        parameters: syntax.parameters.map((parameter) => resolveType(parameter, frame)),
      };
    case 'named': {
      const { tag, name } = syntax;
      for (const info of frame.modules) {
        const type = info.findType(tag, name, frame.pc);
        if (type) return type;
      }
      const standard = tag === 'typedef' ? STANDARD_TYPEDEFS.get(name) : undefined;
      if (standard) return standard;
      const written = tag === 'typedef' ? name : `${tag} ${name}`;
      throw new UserError(
        `There is no type "${written}". Only types that the code uses are known.`,
      );
    }
  }
}
