/** Intel SDM volume 3, table 6-1. */
export const enum Vector {
  DivideError = 0,
  Debug = 1,
  Breakpoint = 3,
  Overflow = 4,
  BoundRange = 5,
  InvalidOpcode = 6,
  DeviceNotAvailable = 7,
  DoubleFault = 8,
  InvalidTss = 10,
  SegmentNotPresent = 11,
  StackFault = 12,
  GeneralProtection = 13,
  PageFault = 14,
}

/**
 * Thrown to abandon an instruction, which by then must have changed no register.
 * It is no `Error`, because a stack trace would cost more than the guest's whole handler.
 */
export class CpuException {
  constructor(
    readonly vector: Vector,
    readonly errorCode?: number,
  ) {}
}

export function generalProtection(errorCode = 0): CpuException {
  return new CpuException(Vector.GeneralProtection, errorCode);
}

/** Thrown where real hardware would go on and the emulator cannot. */
export class Unsupported extends Error {}
