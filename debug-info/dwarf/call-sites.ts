import { type Activation, EIP } from '../activation';
import { cached } from '../collections';
import type { DebugInfo } from '../debug-info';
import { DW_AT, DW_TAG } from './constants';
import type { Entry } from './entry';
import { soleRegister } from './operations';
import type { Scope } from './scope';
import type { Unit } from './unit';

const MAX_TAIL_CALLEES = 64;

type Evaluate = (expression: Uint8Array, unit: Unit, caller: Activation) => number | undefined;

const sitesByFunction = new WeakMap<Entry, Entry[]>();

/**
 * What the caller passed in a register, or for a parameter that the compiler removed, according
 * to its record of the call (DWARF 5, 3.4).
 */
export function passedValue(
  parameter: number | Entry,
  activation: Activation,
  evaluate: Evaluate,
): number | undefined {
  const callee = activation.info.functionAt(activation.pc);
  const caller = callee && activation.caller();
  const callingFunction = caller?.info.functionAt(caller.pc);
  if (!callee || !caller || !callingFunction) return undefined;
  const site = callSites(callingFunction.die).find(
    (entry) =>
      (entry.address(DW_AT.call_return_pc) ?? entry.address(DW_AT.low_pc)) === caller.register(EIP),
  );
  if (!site) return undefined;

  // After a tail call, the record describes the arguments of some other call.
  const computed = site.block(DW_AT.call_target) ?? site.block(DW_AT.GNU_call_site_target);
  const target = computed ? evaluate(computed, site.unit, caller) : namedTarget(site, caller.info);
  if (target !== callee.entry || mayTailCallItself(callee, activation.info)) return undefined;

  const argument = site.children.find((child) =>
    typeof parameter === 'number'
      ? soleRegister(child.block(DW_AT.location)) === parameter
      : (child.reference(DW_AT.call_parameter) ?? child.origin) === parameter,
  );
  const value = argument?.block(DW_AT.call_value) ?? argument?.block(DW_AT.GNU_call_site_value);
  return value && evaluate(value, site.unit, caller);
}

function callSites(entry: Entry): Entry[] {
  const collect = (parent: Entry): Entry[] =>
    parent.children.flatMap((child) =>
      child.tag === DW_TAG.call_site || child.tag === DW_TAG.GNU_call_site ? child : collect(child),
    );
  return cached(sitesByFunction, entry, () => collect(entry));
}

function namedTarget(site: Entry, info: DebugInfo): number | undefined {
  const target = site.reference(DW_AT.call_origin) ?? site.origin;
  if (!target) return undefined;
  return target.ranges().at(0)?.start ?? info.elf.symbols.function(target.name ?? '')?.address;
}

function mayTailCallItself(start: Scope, info: DebugInfo): boolean {
  const reached = new Set([start]);
  for (const scope of reached) {
    for (const site of callSites(scope.die)) {
      if (!site.flag(DW_AT.call_tail_call) && !site.flag(DW_AT.GNU_tail_call)) continue;
      const address = namedTarget(site, info);
      const next = address === undefined ? undefined : info.functionAt(address);
      if (!next || next === start || reached.size > MAX_TAIL_CALLEES) return true;
      reached.add(next);
    }
  }
  return false;
}
