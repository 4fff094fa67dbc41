const RULES = new Map(
  Object.entries({
    sleep:
      'The process does not run again until that many milliseconds have passed. ' +
      'A negative time does no harm.',
    halt: 'The machine powers off.',
    create: 'Gives true when a new file of that size now exists, and false otherwise.',
    open:
      'Gives a fresh descriptor, never 0 or 1, with a position of its own; -1 when the file ' +
      'cannot be opened. One process can have 128 files open, and shares none with others.',
    close: 'Ends that one descriptor and gives back the kernel memory behind it.',
    remove: 'Gives true when the file was removed, and false otherwise.',
    seek: 'Moves the position of that descriptor. Past the end of the file, it stops at the end.',
    tell: 'Gives the position of that descriptor.',
    filesize: 'Gives the size of the file in bytes, or -1 for a bad descriptor.',
    write:
      'Gives the number of bytes written, or -1 when none could be. A file never grows, so ' +
      'writing stops at its end. Descriptor 1 is the console.',
    read:
      'Gives the number of bytes read: 0 at the end of the file, -1 for any other failure. ' +
      'Descriptor 0 is the keyboard, and typed characters are echoed.',
    exit: 'The process ends, and all that it held is given back, its open files too.',
  }),
);

/** What the system call lab asks of a call, as plain text. Later labs' calls have no rule here. */
export function ruleOf(callName: string): string | undefined {
  return RULES.get(callName);
}
