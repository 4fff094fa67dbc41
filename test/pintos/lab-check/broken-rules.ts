import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSampleVariant, temporaryFolder } from '../../support/sample-variant';

/**
 * For each rule, a mistake that breaks it, and what the check should say. The C runs before the
 * sample's own handling of that call: a, b and c are the arguments, `file` is that of descriptor a.
 */
export const MISTAKES: Record<string, [code: string, message: RegExp]> = {
  'sleep/pauses': [
    'sys_sleep(a / 1000 * 1000); return;',
    /^sleep\(millis=300\) returned after 0 ms; the lab asks for 300 ms\.$/,
  ],
  'sleep/zero': [
    'if (a == 0) { intr_disable(); thread_block(); }',
    /^sleep\(millis=0\) never finished: it is still in syscall_handler \(userprog\/syscall\.c:\d+\)/,
  ],
  'sleep/negative': [
    'if (a < 0) timer_pause(-a);',
    /^sleep\(millis=-1000\) returned after 10\d\d ms/,
  ],
  'halt/powers-off': [
    'PANIC("halt");',
    /^halt\(\) caused a kernel panic in syscall_handler .*: "halt"/,
  ],
  'create/new': [
    'filesys_create((char *) a, b); return;',
    /never set f->eax; the lab asks for true/,
  ],
  'create/size': [
    'GIVE(filesys_create((char *) a, 512));',
    /^After create\(.*"new", initial_size=700\), filesize\(fd=2\) returned 512/,
  ],
  'create/existing': [
    'filesys_create((char *) a, b); GIVE(true);',
    /"ten".* returned true; the lab asks for false/,
  ],
  'create/bad-name': ['ASSERT(strlen((char *) a) < 100);', /caused a kernel panic.*assertion/],
  'create/too-large': ['if (b < 0) GIVE(true);', /initial_size=4294967295\) returned true/],
  'open/existing': [
    'GIVE(sys_open((char *) a) - 2);',
    /returned 0; the lab asks for a descriptor other than 0 and 1/,
  ],
  'open/missing': [
    'GIVE(descriptor_add(filesys_open((char *) a)));',
    /"missing"\) returned 2; the lab asks for -1/,
  ],
  'open/again': [
    'sys_open((char *) a); GIVE(2);',
    /returned 2; the lab asks for a new descriptor while 1 are open/,
  ],
  'open/own-position': [
    'if (descriptor_file(2)) GIVE(descriptor_add(descriptor_file(2)));',
    /stored "45"; the lab asks for "01"/,
  ],
  'open/128-files': ['if (descriptor_file(127)) GIVE(-1);', /returned -1; .* while 126 are open/],
  'open/too-many': [
    'if (descriptor_file(129)) { filesys_open((char *) a); GIVE(-1); }',
    /returned -1, but never called file_close/,
  ],
  'open/per-process': [
    'static struct process *first; if (first == NULL) first = thread_current()->process; shared = first;',
    /read\(fd=2.* returned 4; the lab asks for -1 in a second process/,
  ],
  'open/not-inherited': [
    'shared = thread_current()->process; only_children = true;',
    /returned 4; the lab asks for -1 in a child process/,
  ],
  'close/file': ['return;', /^close\(fd=2\) never called file_close/],
  'close/alone': ['descriptors_close_all();', /^After close\(fd=3\), read\(fd=2.* returned -1/],
  'close/frees-memory': [
    'list_remove(list_begin(&thread_current()->process->descriptors)); file_close(file); return;',
    /did not free the 16 bytes allocated in descriptor_add \(userprog\/descriptors\.c:\d+\)/,
  ],
  'close/makes-room': [
    'file_close(file); return;',
    /returned -1; the lab asks for a descriptor, as all 128 earlier ones are closed/,
  ],
  'close/negative': [
    'if (a < 0) { descriptor_close(2); return; }',
    /^close\(fd=-1\) closed the file of another descriptor/,
  ],
  'close/huge': [
    'if (a > 1000) *(int *) 0xfff00000 = 0;',
    /^close\(fd=1000000\) caused a kernel panic: a page fault at 0xfff00000 in syscall_handler/,
  ],
  'close/unopened': [
    'if (a == 130) thread_current()->magic = 0;',
    /^close\(fd=130\) (overwrote the magic|caused a kernel panic)/,
  ],
  'close/closed': [
    'static struct file *last; if (file) last = file; else { last->inode = NULL; file_close(last); }',
    /^After close\(fd=3\), close\(fd=3\) passed 0x\w+ to file_close\(\), which is not an open file/,
  ],
  'close/not-a-file': ['ASSERT(a > 1);', /^close\(fd=0\) caused a kernel panic/],
  'remove/existing': [
    'GIVE(!filesys_remove((char *) a));',
    /"ten"\) returned false; the lab asks for true/,
  ],
  'remove/gone': [
    'GIVE(true);',
    /^After remove\(.*\), open\(.*"ten"\) returned 2; the lab asks for -1/,
  ],
  'remove/missing': [
    'filesys_remove((char *) a); return;',
    /"missing"\) returned whatever was in eax/,
  ],
  'seek/moves': ['sys_seek(a, file->pos + b); return;', /^After seek\(fd=2, position=1\), read/],
  'seek/past-end': [
    'file->pos = b; return;',
    /^After seek\(fd=2, position=500\), tell\(fd=2\) returned 500; the lab asks for 10\.$/,
  ],
  'seek/huge-position': [
    'file->pos = b > 10 ? 10 : b; return;',
    /position=2147483648\), tell\(fd=2\) returned -2147483648/,
  ],
  'tell/start': ['GIVE(sys_filesize(a));', /^tell\(fd=2\) returned 10; the lab asks for 0/],
  'tell/follows': ['GIVE(0);', /^tell\(fd=2\) returned 0; the lab asks for 4/],
  'filesize/size': ['GIVE(sys_filesize(a) % 512);', /returned 476; the lab asks for 1500/],
  'write/console': ['if (a == 1) GIVE(c);', /did not show all of its text on the console/],
  'write/console-bytes': [
    'if (a == 1) { printf("%.*s", c, (char *) b); GIVE(c); }',
    /"%s\\0.* did not show all/,
  ],
  'write/file': ['if (file) GIVE(0);', /"abc", size=3\) returned 0; the lab asks for 3/],
  'write/stores': [
    'if (file) file->pos = 0;',
    /stored "dec3456789"; the lab asks for "abcde56789"/,
  ],
  'write/up-to-end': ['sys_write(a, (void *) b, c); GIVE(c);', /returned 19; the lab asks for 10/],
  'write/at-end': [
    'if (file && file->pos == 10) GIVE(0);',
    /returned 0; the lab asks for -1 at the end of the file/,
  ],
  'read/file': [
    'f->eax = sys_read(a, (void *) b, c); ((char *) b)[c] = 0; return;',
    /wrote past the end of its 4-byte buffer/,
  ],
  'read/advances': ['if (file) file->pos = 0;', /stored "012"; the lab asks for "456"/],
  'read/up-to-end': [
    'sys_read(a, (void *) b, c); GIVE(c);',
    /size=25\) returned 25; the lab asks for 10/,
  ],
  'read/at-end': ['if (file && file->pos == 10) GIVE(-1);', /returned -1; the lab asks for 0/],
  'read/keyboard': [
    'if (a == 0) GIVE(console_read((char *) b, 1));',
    /^read\(fd=0.* returned 1; the lab asks for 3/,
  ],
  'read/echo': [
    'for (int i = 0; i < c; i++) ((char *) b)[i] = input_getc(); GIVE(c);',
    /did not show the typed characters/,
  ],
  'exit/ends': ['shutdown_power_off();', /^exit\(status=0\) powered the machine off/],
  'exit/closes-files': [
    'if (descriptor_file(129)) list_remove(thread_current()->process->descriptors.tail.prev);',
    /never called file_close\(\) for 1 of the 128 files left open/,
  ],
  'exit/frees-memory': [
    'for (int fd = 2; fd < 130; fd++) file_close(descriptor_file(fd)); list_init(&thread_current()->process->descriptors);',
    /did not free the 16 bytes allocated in descriptor_add .*, nor 2 more/,
  ],
};

const BAD_DESCRIPTORS = {
  negative: ['a < 0', '-1'],
  huge: ['a > 1000', '1000000'],
  unopened: ['a == 130', '130'],
  closed: ['a == 3', '3'],
  'not-a-file': ['a == 0 || a == 1', '[01]'],
};
for (const [kind, [condition, fd]] of Object.entries(BAD_DESCRIPTORS)) {
  const told = (call: string, what: string) => new RegExp(`${call}\\(fd=${fd}\\b.* ${what}`);
  for (const call of ['seek', 'tell']) {
    MISTAKES[`${call}/${kind}`] = [
      `if (${condition}) GIVE(file->pos);`,
      told(call, 'caused a kernel panic: a page fault at 0x4'),
    ];
  }
  for (const call of ['filesize', 'write', 'read']) {
    MISTAKES[`${call}/${kind}`] = [
      `if (${condition}) GIVE(0);`,
      told(call, 'returned 0; the lab asks for -1'),
    ];
  }
}

const SWITCH = 0x5ca1ab1e;
const IDS = Object.keys(MISTAKES);

/** One kernel holds all the mistakes and a switch, which spares a build for each. */
function buildSwitchedKernel() {
  const branches = IDS.map((id, index) => {
    const constant = `SYS_${id.split('/')[0].toUpperCase()}`;
    return `if (mistake == ${index} && number == ${constant}) { ${MISTAKES[id][0]} }`;
  });
  return buildSampleVariant([
    {
      file: 'userprog/syscall.c',
      find: '#define SYSCALL_VECTOR 0x30',
      replace: `#define SYSCALL_VECTOR 0x30
        #include <string.h>
        #include "devices/input.h"
        #define GIVE(result) do { f->eax = (result); return; } while (0)
        volatile int mistake = ${SWITCH};
        struct process *shared;
        bool only_children;`,
    },
    {
      file: 'userprog/syscall.c',
      find: 'int number = word(f, 0);',
      replace: `int number = word(f, 0), a = word(f, 1), b = word(f, 2), c = word(f, 3);
        struct file *file = descriptor_file(a);
        ${branches.join('\n')}`,
    },
    {
      file: 'userprog/descriptors.c',
      find: '    return &thread_current()->process->descriptors;',
      replace: `extern struct process *shared; extern bool only_children;
        struct process *own = thread_current()->process;
        return &(shared && (!only_children || own->parent == shared->pid) ? shared : own)->descriptors;`,
    },
  ]);
}

let switched: ReturnType<typeof buildSwitchedKernel> | undefined;

/** The build folder of a sample that breaks this rule. */
export async function kernelThatBreaks(id: string): Promise<string> {
  const { build } = await (switched ??= buildSwitchedKernel());
  const folder = join(temporaryFolder(), 'userprog', 'build');
  for (const name of ['kernel.o', 'loader.bin']) cpSync(join(build, name), join(folder, name));
  const kernel = readFileSync(join(build, 'kernel.bin'));
  kernel.writeInt32LE(IDS.indexOf(id), kernel.indexOf(Buffer.from(Uint32Array.of(SWITCH).buffer)));
  writeFileSync(join(folder, 'kernel.bin'), kernel);
  return folder;
}
