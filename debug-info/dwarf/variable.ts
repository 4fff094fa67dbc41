import type { Activation } from '../activation';
import type { CType } from '../c-type';
import { cached } from '../collections';
import { DW_AT, DW_TAG } from './constants';
import type { Entry } from './entry';
import { evaluateLocation } from './expression';
import { locate, locateAtEntry } from './locate';
import type { Location } from './location';
import { typeOf } from './types';

const NO_MACHINE = { register: () => undefined, readMemory: () => new Uint8Array() };
const variables = new WeakMap<Entry, Variable>();

/** A global, static or local variable, or a parameter. */
export class Variable {
  private knownType?: CType;

  private constructor(readonly die: Entry) {}

  static of(die: Entry): Variable {
    return cached(variables, die, () => new Variable(die));
  }

  get name(): string {
    return this.die.name ?? '';
  }

  get type(): CType {
    return (this.knownType ??= typeOf(this.die));
  }

  get isParameter(): boolean {
    return this.die.tag === DW_TAG.formal_parameter;
  }

  /** Visible to other files. */
  get external(): boolean {
    return this.die.holderOf(DW_AT.external).flag(DW_AT.external);
  }

  /** Made by the compiler, as `__func__` is. */
  get artificial(): boolean {
    return this.die.holderOf(DW_AT.artificial).flag(DW_AT.artificial);
  }

  get file(): string | undefined {
    return this.die.declarationFile;
  }

  get line(): number | undefined {
    return this.die.declarationLine;
  }

  /** For a variable that stays at one address throughout the run. */
  get address(): number | undefined {
    const expression = this.die.holderOf(DW_AT.location).block(DW_AT.location);
    if (!expression) return undefined;
    const { unit } = this.die;
    const host = { state: NO_MACHINE, origin: unit.body.origin, unit };
    const location = evaluateLocation(expression, host);
    return location.kind === 'memory' ? location.address : undefined;
  }

  locate(activation: Activation): Location {
    return locate(this.die, activation);
  }

  /** The value that a parameter had when its function was called. */
  locateAtEntry(activation: Activation): Location {
    return locateAtEntry(this.die, activation);
  }
}
