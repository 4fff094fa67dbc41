import type { BaseType, CType } from '../../debug-info/c-type';
import type { NamedTypeKind } from '../../debug-info/debug-info';

/** A type as written. Its names are looked up when the expression runs. */
export type TypeSyntax =
  | { readonly kind: 'built-in'; readonly type: CType }
  | { readonly kind: 'named'; readonly tag: NamedTypeKind; readonly name: string }
  | { readonly kind: 'pointer'; readonly target: TypeSyntax }
  | { readonly kind: 'array'; readonly element: TypeSyntax; readonly count?: number }
  | {
      readonly kind: 'function';
      readonly returns: TypeSyntax;
      readonly parameters: readonly TypeSyntax[];
      readonly variadic: boolean;
    };

export type UnaryOperator = '-' | '+' | '!' | '~' | '*' | '&';

export type Expression =
  | { readonly kind: 'integer'; readonly value: bigint; readonly type: BaseType }
  | { readonly kind: 'float'; readonly value: number; readonly type: BaseType }
  | { readonly kind: 'string'; readonly bytes: Uint8Array }
  /** `scope` is the file or function before `::`. */
  | { readonly kind: 'name'; readonly name: string; readonly scope?: string }
  | { readonly kind: 'register'; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'conditional';
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  /** `operator` is the `+` of `+=`. */
  | {
      readonly kind: 'assignment';
      readonly operator?: string;
      readonly target: Expression;
      readonly source: Expression;
    }
  | { readonly kind: 'member'; readonly object: Expression; readonly name: string }
  | { readonly kind: 'index'; readonly array: Expression; readonly index: Expression }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Expression[] }
  | { readonly kind: 'cast'; readonly type: TypeSyntax; readonly operand: Expression }
  | { readonly kind: 'sizeof'; readonly operand: Expression }
  | { readonly kind: 'sizeof-type'; readonly type: TypeSyntax }
  | { readonly kind: 'offsetof'; readonly type: TypeSyntax; readonly member: string }
  /** `list_entry` and `hash_entry`. */
  | {
      readonly kind: 'entry';
      readonly link: Expression;
      readonly type: TypeSyntax;
      readonly member: string;
    };
