/** What the given code's own assertions mean. Each is matched against `function: message`. */
const HINTS: [RegExp, string][] = [
  [
    /^thread_current: .*is_thread/,
    "The running thread's struct thread has been overwritten, most often by its own stack.",
  ],
  [/is_thread/, 'What should be a thread is not one: it has exited, or the pointer is wrong.'],
  [
    /^thread_current: .*THREAD_RUNNING/,
    'thread_current() was used in the middle of a thread switch, or before thread_init(). ' +
      'printf() and locks use it too.',
  ],
  [/^thread_unblock: .*THREAD_BLOCKED/, 'The thread that is being woken was not blocked.'],
  [/^thread_block: .*INTR_OFF/, 'A thread may block only while interrupts are off.'],
  [/!\s*intr_context/, 'An interrupt handler called something that may have to wait.'],
  [
    /^lock_(try_)?acquire: .*!\s*lock_held_by_current_thread/,
    'The thread already holds this lock, and Pintos locks cannot be taken twice.',
  ],
  [/lock_held_by_current_thread/, 'The thread does not hold this lock.'],
  [
    /^block_to_arena: /,
    'The pointer did not come from malloc(), was freed before, or the memory before it was ' +
      'overwritten.',
  ],
  [/^palloc_free_multiple: .*pg_ofs/, 'The pointer is not the start of a page from palloc.'],
  [/^palloc_free_multiple: .*bitmap_all/, 'The page is already free.'],
  [
    /^list_\w+: .*is_(interior|head|tail)/,
    'The element is not in a list, or the list was never initialized or has been overwritten.',
  ],
  [/^list_\w+: .*list_empty/, 'The list is empty.'],
  [/is_user_vaddr/, 'A kernel address was passed where only a user address will do.'],
  [/is_kernel_vaddr/, 'A user address, or NULL, was passed where only a kernel address will do.'],
  [/^file_\w+: .*file != NULL/, 'The struct file pointer is NULL.'],
  [
    /can't (open|read) free map|root dir open failed/,
    'The file system disk has probably not been formatted; the kernel option -f does that.',
  ],
  [
    /^fsutil_\w+: .*create failed/,
    'The name is taken or has over 14 bytes, or the disk or its directory is full.',
  ],
];

export function hintFor(functionName: string, message: string): string[] {
  const hint = HINTS.find(([pattern]) => pattern.test(`${functionName}: ${message}`));
  return hint ? [hint[1]] : [];
}
