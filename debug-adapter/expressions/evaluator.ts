import { asStruct, bare } from '../../debug-info/c-type';
import { typeName } from '../../debug-info/type-name';
import { UserError } from '../../pintos/user-error';
import { CHAR, INT, isFloat, isInteger, pointerTo, UNSIGNED } from '../values/built-in-types';
import { blankFrame, type FrameContext } from '../values/frame-context';
import { registerValue } from '../values/registers';
import {
  addressOf,
  elementValue,
  floatValue,
  integerValue,
  namedMember,
  readAddress,
  readInteger,
  targetValue,
  type Value,
  valueAt,
  valueFromBytes,
} from '../values/value';
import { builtInFunction } from './built-in-functions';
import { addressValue, cast, commonType, isTrue, scalar } from './conversions';
import { memberOffset, noSuchMember } from './members';
import { findName, findScopedName } from './names';
import { binaryOperation, signOperation, strideOf, truthValue } from './operators';
import { resolveType } from './resolve-type';
import { store } from './store';
import type { Expression } from './syntax-tree';

type Node<Kind> = Extract<Expression, { kind: Kind }>;

/** 'types' is for operands that C does not evaluate: it reads nothing and cannot fault. */
type EvaluationMode = 'read' | 'write' | 'types';

export class Evaluator {
  /** What operands are read from. Names always mean what they do in the real frame. */
  private readonly frame: FrameContext;

  constructor(
    private readonly realFrame: FrameContext,
    private readonly mode: EvaluationMode,
  ) {
    this.frame = mode === 'types' ? blankFrame(realFrame) : realFrame;
  }

  /** Throws UserError, or Unavailable where it needs a value that cannot be had. */
  evaluate(node: Expression): Value {
    const value = this.compute(node);
    if (this.mode !== 'types' || node.kind === 'string') return value;
    return { ...valueAt(value.type, 0), bits: value.bits };
  }

  private compute(node: Expression): Value {
    const { frame } = this;
    switch (node.kind) {
      case 'integer':
        return integerValue(node.type, node.value);
      case 'float':
        return floatValue(node.type, node.value);
      case 'string':
        return valueFromBytes(
          { kind: 'array', element: CHAR, count: node.bytes.length },
          node.bytes,
        );
      case 'name':
        return this.name(node);
      case 'register':
        return registerValue(node.name, frame) ?? refuse(`There is no register $${node.name}.`);
      case 'unary':
        return this.unary(node);
      case 'binary':
        return this.binary(node);
      case 'conditional':
        return this.conditional(node);
      case 'assignment':
        return this.assignment(node);
      case 'member':
        return this.member(node);
      case 'index':
        return this.index(node);
      case 'call': {
        const builtIn = builtInFunction(node.name, node.operands.length);
        if (this.mode === 'types' && builtIn.returns) return valueAt(builtIn.returns, 0);
        return builtIn.call(
          node.operands.map((operand) => this.evaluate(operand)),
          frame,
        );
      }
      case 'cast':
        return cast(this.evaluate(node.operand), resolveType(node.type, frame), frame);
      case 'sizeof':
        return integerValue(UNSIGNED, strideOf(this.unevaluated(node.operand).type));
      case 'sizeof-type':
        return integerValue(UNSIGNED, strideOf(resolveType(node.type, frame)));
      case 'offsetof':
        return integerValue(UNSIGNED, memberOffset(resolveType(node.type, frame), node.member));
      case 'entry': {
        const type = resolveType(node.type, frame);
        const link = readAddress(scalar(this.evaluate(node.link)), frame);
        return integerValue(pointerTo(type), link - memberOffset(type, node.member));
      }
    }
  }

  /** A stand-in that has the type of the expression. */
  unevaluated(node: Expression): Value {
    return new Evaluator(this.realFrame, 'types').evaluate(node);
  }

  private name({ name, scope }: Node<'name'>): Value {
    const frame = this.realFrame;
    if (scope !== undefined) return findScopedName(scope, name, frame);
    const value = findName(name, frame);
    if (value) return value;
    const advice = /^[A-Z][A-Z\d_]+$/.test(name) ? ' If it is a macro, write its value.' : '';
    return refuse(`There is no variable "${name}" here.${advice}`);
  }

  private unary({ operator, operand }: Node<'unary'>): Value {
    const value = this.evaluate(operand);
    if (operator === '*') return this.dereference(value);
    if (operator === '&') return addressValue(value);
    if (operator === '!') return truthValue(!isTrue(value, this.frame));
    return signOperation(operator, value, this.frame);
  }

  private dereference(value: Value): Value {
    const type = bare(value.type);
    if (type.kind === 'array') return elementValue(value, type.element, 0);
    if (type.kind === 'function') return value;
    // As in GDB, a plain number is the address of an int.
    if (isInteger(type)) return valueAt(INT, readAddress(value, this.frame));
    if (type.kind !== 'pointer') return refuse(`"${typeName(value.type)}" is not a pointer.`);
    if (bare(type.target).kind === 'void') {
      return refuse('A "void *" has no type to read. Cast it first, as in *(int *) pointer.');
    }
    return targetValue(value, type.target, this.frame);
  }

  private binary({ operator, left, right }: Node<'binary'>): Value {
    const { frame } = this;
    const first = this.evaluate(left);
    if (operator === '&&' || operator === '||') {
      const truth = isTrue(first, frame);
      const isSettled = truth === (operator === '||');
      return truthValue(isSettled ? truth : isTrue(this.evaluate(right), frame));
    }
    if (operator === '@') return this.repeat(first, right);
    return binaryOperation(operator, first, this.evaluate(right), frame, this.mode === 'types');
  }

  /** `*p@n` and `a[2]@n` start at the object, as in GDB. */
  private repeat(first: Value, countNode: Expression): Value {
    const counter = new Evaluator(this.realFrame, 'read');
    const count = counter.integer(counter.evaluate(countNode));
    if (count < 1 || count * strideOf(first.type) > 2 ** 32) {
      return refuse(`An array cannot have ${count} elements.`);
    }
    const address = first.bits ? undefined : addressOf(first);
    if (address === undefined) return refuse('"@" needs an object in memory, as in *pointer@10.');
    return valueAt({ kind: 'array', element: first.type, count }, address);
  }

  private conditional({ condition, whenTrue, whenFalse }: Node<'conditional'>): Value {
    const truth = isTrue(this.evaluate(condition), this.frame);
    const chosen = this.evaluate(truth ? whenTrue : whenFalse);
    const other = this.unevaluated(truth ? whenFalse : whenTrue);
    const isArithmetic = ({ type }: Value): boolean => isInteger(type) || isFloat(type);
    if (!isArithmetic(chosen)) return chosen;
    if (bare(other.type).kind === 'pointer') return cast(chosen, other.type, this.frame);
    return isArithmetic(other) ? cast(chosen, commonType(chosen, other), this.frame) : chosen;
  }

  private assignment({ operator, target, source }: Node<'assignment'>): Value {
    if (this.mode === 'read') {
      return refuse('Write "==" to compare. Values can be changed in the Debug Console.');
    }
    const place = this.evaluate(target);
    if (this.mode === 'types') return place;
    const value = this.evaluate(source);
    store(
      place,
      operator ? binaryOperation(operator, place, value, this.frame) : value,
      this.frame,
    );
    return place;
  }

  /** As in GDB, `.` and `->` each do the other's work. */
  private member({ object, name }: Node<'member'>): Value {
    let owner = this.evaluate(object);
    const type = bare(owner.type);
    const inner = type.kind === 'pointer' ? type.target : type.kind === 'array' && type.element;
    if (inner && asStruct(inner)) owner = this.dereference(owner);
    return namedMember(owner, name) ?? noSuchMember(owner.type, name);
  }

  private index(node: Node<'index'>): Value {
    let [array, index] = [this.evaluate(node.array), this.evaluate(node.index)];
    if (isInteger(array.type) && !isInteger(index.type)) [array, index] = [index, array];
    const type = bare(array.type);
    if (type.kind !== 'array' && type.kind !== 'pointer') {
      return refuse(`"${typeName(array.type)}" is not an array or a pointer.`);
    }
    const first = this.dereference(array);
    const position = this.integer(index);
    if (addressOf(first) !== undefined) {
      return this.dereference(binaryOperation('+', addressValue(first), index, this.frame));
    }
    if (position < 0 || (type.kind === 'array' && position >= (type.count ?? 0))) {
      return refuse(`The index ${position} is outside the array.`);
    }
    return elementValue(first, first.type, position);
  }

  private integer(value: Value): number {
    if (!isInteger(value.type))
      return refuse(`An integer is needed, not "${typeName(value.type)}".`);
    return Number(readInteger(value, this.frame));
  }
}

function refuse(message: string): never {
  throw new UserError(message);
}
