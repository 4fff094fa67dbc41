import { PAGE_SIZE, Register, Vector } from '../kernel/layout';
import type { Process } from '../kernel/processes';
import type { RunningKernel } from '../kernel/running-kernel';
import type { CodeFrame, StackEntry } from '../kernel/stack';
import type { KernelThread } from '../kernel/threads';
import type { CallTracker } from '../syscalls/call-tracker';
import { type DecodedCall, decodeSyscall } from '../syscalls/decode';
import type { Descriptor, DescriptorTracker } from '../syscalls/descriptor-tracker';
import { findOwner } from './descriptor-owner';

const STACK_LIMIT = 100;
export const MAX_DESCRIPTORS_SHOWN = 8;

export interface Sources {
  kernel: RunningKernel;
  calls: CallTracker;
  descriptors: DescriptorTracker;
}

export interface OpenFile extends Descriptor {
  /** Where the student's code keeps the `struct file *`, such as `t->files[2]`. */
  keptIn?: string;
}

/** The facts that a picture is drawn from. */
export interface Scene {
  kernel: RunningKernel;
  thread: KernelThread;
  process: Process | undefined;
  stack: StackEntry[];
  /** The `struct intr_frame` of the entry from user mode, while the thread is in the kernel. */
  frame: { address: number; vector: number; name: string } | undefined;
  /** The top of the page while the thread runs user code. */
  kernelEsp: number;
  /** Innermost first. */
  userFrames: CodeFrame[];
  userEsp: number | undefined;
  /** The system call that the thread is in, or is just about to make. */
  call: DecodedCall | undefined;
  /** Those shown; the one that the call names is always among them. */
  files: OpenFile[];
  fileCount: number;
}

export function readScene({ kernel, calls, descriptors }: Sources, thread: KernelThread): Scene {
  const stack = kernel.stack(thread, STACK_LIMIT);
  const code = stack.filter((entry) => entry.kind === 'code');
  const userFrames = code.filter((entry) => entry.user);
  const entry = stack.filter((it) => it.kind === 'interrupt').find((it) => it.fromUser);
  const userEsp = userFrames.at(0)?.registers[Register.esp];
  const memory = kernel.memoryOf(thread.pageDirectory);

  const aboutToCall = !entry && memory.read(userFrames.at(0)?.pc ?? 0, 2).join() === INT_0X30;
  const inCall = entry?.vector === Vector.syscall || aboutToCall;
  const call =
    inCall && userEsp !== undefined ? decodeSyscall(calls.table, memory.read, userEsp) : undefined;

  const open = descriptors.list(thread.pageDirectory);
  const fd = call?.args.find(({ name }) => name === 'fd')?.value;
  const files = open
    .filter((file, index) => index < MAX_DESCRIPTORS_SHOWN || file.fd === fd)
    .map((file) => ({
      ...file,
      keptIn: file.file ? findOwner(kernel, thread, file.file) : undefined,
    }));
  return {
    kernel,
    thread,
    process: kernel.processes.of(thread.pageDirectory),
    stack,
    frame: entry?.address === undefined ? undefined : { ...entry, address: entry.address },
    kernelEsp: code.find((it) => !it.user)?.registers[Register.esp] ?? thread.address + PAGE_SIZE,
    userFrames,
    userEsp,
    call,
    files,
    fileCount: open.length,
  };
}

const INT_0X30 = [0xcd, Vector.syscall].join();
