import type { CType, FunctionType } from './c-type';

/** Parameter lists inside parameter lists are left out from here on. */
const MAX_PARAMETER_DEPTH = 3;

/** The type as C writes it in a cast, such as `void (*)(struct intr_frame *)`. */
export function typeName(type: CType): string {
  return declare(type, '', [], 0);
}

/** C declarators grow from the inside out; qualifiers wait for the pointer or name they apply to. */
function declare(type: CType, inner: string, qualifiers: string[], depth: number): string {
  const named = (name: string): string => [...qualifiers, name, inner].join(' ').trimEnd();
  const grouped = inner.startsWith('*') ? `(${inner})` : inner;
  switch (type.kind) {
    case 'void':
      return named('void');
    case 'base':
    case 'typedef':
      return named(type.name);
    case 'struct':
    case 'union':
    case 'enum':
      return named(`${type.kind} ${type.name ?? '{...}'}`);
    case 'qualified':
      return declare(type.target, inner, [...new Set([...qualifiers, type.qualifier])], depth);
    case 'pointer': {
      const rest = qualifiers.length > 0 ? ['', ...qualifiers, inner].join(' ').trimEnd() : inner;
      return declare(type.target, `*${rest}`, [], depth);
    }
    case 'array':
      return declare(type.element, `${grouped}[${type.count ?? ''}]`, qualifiers, depth);
    case 'function':
      return declare(type.returns, `${grouped}(${parameterList(type, depth)})`, [], depth);
  }
}

function parameterList({ parameters, variadic }: FunctionType, depth: number): string {
  if (depth >= MAX_PARAMETER_DEPTH) return '...';
  if (parameters.length === 0) return variadic ? '' : 'void';
  const names = parameters.map((parameter) => declare(parameter, '', [], depth + 1));
  return [...names, ...(variadic ? ['...'] : [])].join(', ');
}
