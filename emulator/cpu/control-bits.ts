export const enum Flag {
  Carry = 1 << 0,
  AlwaysOne = 1 << 1,
  Parity = 1 << 2,
  Adjust = 1 << 4,
  Zero = 1 << 6,
  Sign = 1 << 7,
  Trap = 1 << 8,
  Interrupt = 1 << 9,
  Direction = 1 << 10,
  Overflow = 1 << 11,
  IoplShift = 12,
  Iopl = 3 << IoplShift,
  NestedTask = 1 << 14,
  Virtual8086 = 1 << 17,
  AlignmentCheck = 1 << 18,
  Id = 1 << 21,
  Arithmetic = Carry | Parity | Adjust | Zero | Sign | Overflow,
  /** What POPF and IRET may change at any privilege level. */
  Unprivileged = Trap | Direction | NestedTask | AlignmentCheck | Id,
}

export const enum Cr0 {
  ProtectionEnable = 1 << 0,
  MonitorCoprocessor = 1 << 1,
  Emulation = 1 << 2,
  TaskSwitched = 1 << 3,
  ExtensionType = 1 << 4,
  WriteProtect = 1 << 16,
  Paging = 1 << 31,
}

export const enum Dr6 {
  SingleStep = 1 << 14,
}

export const enum Cr4 {
  TimeStampDisable = 1 << 2,
  PageSizeExtensions = 1 << 4,
  PhysicalAddressExtension = 1 << 5,
}
