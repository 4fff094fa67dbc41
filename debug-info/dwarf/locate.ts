import type { Activation } from '../activation';
import { bytesFromInteger, unsignedFromBytes } from '../byte-reader';
import { cached } from '../collections';
import { passedValue } from './call-sites';
import { ADDRESS_SIZE, DW_AT } from './constants';
import type { Entry } from './entry';
import { evaluateLocation, evaluateNumber, type ExpressionHost } from './expression';
import { expressionAt, type LocatedRange, readLocations } from './location-lists';
import { ifAvailable, type Location, OPTIMIZED_OUT } from './location';
import { soleRegister } from './operations';
import { readLocation } from './read-location';
import type { Unit } from './unit';

/** An entry value may need the caller's entry value, and so on up the stack. */
const MAX_CALLERS = 8;
const WIDEST_CONSTANT_BYTES = 16;

const locationLists = new WeakMap<Entry, LocatedRange[]>();

function locationExpression(entry: Entry, pc: number): Uint8Array | undefined {
  const read = (): LocatedRange[] => readLocations(entry.holderOf(DW_AT.location), DW_AT.location);
  return expressionAt(cached(locationLists, entry, read), pc);
}

/** Where a variable or parameter is in one call of its function. */
export function locate(entry: Entry, activation: Activation): Location {
  const expression = locationExpression(entry, activation.pc);
  if (expression) return evaluateLocation(expression, hostFor(entry.unit, activation, 0));

  const constant = entry.holderOf(DW_AT.const_value).attribute(DW_AT.const_value);
  if (!constant) return OPTIMIZED_OUT;
  const text = entry.unit.stringOf(constant);
  if (text !== undefined) return { kind: 'value', bytes: new TextEncoder().encode(text) };
  if (constant.value instanceof Uint8Array) return { kind: 'value', bytes: constant.value };
  return { kind: 'value', bytes: bytesFromInteger(BigInt(constant.value), WIDEST_CONSTANT_BYTES) };
}

/** What was passed for a parameter that came in a register, where that is known exactly. */
export function locateAtEntry(parameter: Entry, activation: Activation): Location {
  const owner = activation.info.functionAt(activation.pc);
  if (!owner || owner.die !== parameter.parent) return OPTIMIZED_OUT;
  const register = soleRegister(locationExpression(parameter, owner.entry));
  const value = entryValue(register ?? parameter.origin ?? parameter, activation, 0);
  if (value === undefined) return OPTIMIZED_OUT;
  return { kind: 'value', bytes: bytesFromInteger(BigInt(value), ADDRESS_SIZE) };
}

/** An attribute that is computed at run time, such as the bound of a variable-length array. */
export function dynamicProperty(
  entry: Entry,
  name: number,
  activation: Activation,
): number | undefined {
  const expression = entry.block(name);
  if (expression) return evaluateNumber(expression, hostFor(entry.unit, activation, 0));
  const variable = entry.reference(name);
  if (!variable) return undefined;
  const location = locate(variable, activation);
  const bytes = ifAvailable(() => readLocation(location, 0, ADDRESS_SIZE, activation));
  return bytes && Number(unsignedFromBytes(bytes));
}

function entryValue(
  parameter: number | Entry,
  activation: Activation,
  depth: number,
): number | undefined {
  if (depth >= MAX_CALLERS) return undefined;
  const passed = passedValue(parameter, activation, (expression, unit, caller) =>
    evaluateNumber(expression, hostFor(unit, caller, depth + 1)),
  );
  if (passed !== undefined || typeof parameter !== 'number') return passed;
  return activation.registerAtEntry?.(parameter);
}

function hostFor(unit: Unit, activation: Activation, depth: number): ExpressionHost {
  const { info, pc } = activation;
  const withoutFrameBase: ExpressionHost = {
    state: activation,
    origin: unit.body.origin,
    unit,
    callFrameAddress: () => info.callFrameAddress(pc, activation),
  };
  return {
    ...withoutFrameBase,
    entryValue: (parameter) => entryValue(parameter, activation, depth),
    frameBase: () => {
      const expression = expressionAt(info.functionAt(pc)?.frameBase ?? [], pc);
      return expression && evaluateNumber(expression, withoutFrameBase);
    },
  };
}
