// A copy of the sample whose kernel makes the mistakes of mistakes.h on request.
import { readFileSync } from 'node:fs';
import { buildSampleVariant } from '../../support/sample-variant';

const MISTAKES = readFileSync(new URL('mistakes.h', import.meta.url), 'utf8');

const REMOVE_AT = `#include <stdlib.h>
#include <syscall.h>
int main(int argc, char **argv) { return argc > 1 && remove((const char *) atoi(argv[1])); }
`;

let built;

/** In it, `cat !NAME` runs a mistake, and `remove-at N` passes the address N to remove(). */
export function faultyKernel(): Promise<{ root: string; build: string }> {
  const handler = 'static void syscall_handler(struct intr_frame *f)\n{\n';
  const report = '    printf("Page fault at';
  const enter = '    asm volatile("movl %0, %%esp; jmp intr_exit"';
  const shutDown = '    shutdown_power_off();';
  return (built ??= buildSampleVariant([
    { file: 'userprog/mistakes.h', replace: MISTAKES },
    { file: 'examples/remove-at.c', replace: REMOVE_AT },
    {
      file: 'userprog/syscall.c',
      find: handler,
      replace: `#include "userprog/mistakes.h"\n${handler}    if (make_mistake(f))\n        return;\n`,
    },
    {
      file: 'userprog/exception.c',
      find: report,
      replace: `    bool handle_fault(struct intr_frame *, void *);\n    if (handle_fault(f, fault_addr))\n        return;\n${report}`,
    },
    {
      file: 'lib/kernel/debug.c',
      find: shutDown,
      replace: `    void after_panic(void);\n    after_panic();\n${shutDown}`,
    },
    {
      file: 'userprog/process.c',
      find: enter,
      replace: `    void spoil_stack(struct intr_frame *);\n    spoil_stack(&frame);\n${enter}`,
    },
  ]));
}

/** The line of mistakes.h that ends with this comment. */
export function lineOf(comment: string) {
  const line = MISTAKES.split('\n').findIndex((text) => text.includes(`/* ${comment} */`)) + 1;
  if (line === 0) throw new Error(`mistakes.h has no comment "${comment}"`);
  return line;
}

export const place = (comment: string) => `(userprog/mistakes.h:${lineOf(comment)})`;
