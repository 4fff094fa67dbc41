/** A drawing of one thread's memory, as plain data. All of its text may come from the guest. */
export interface Picture {
  tid: number;
  title: string;
  /** What the thread is doing, in a sentence. */
  summary: string;
  /** The threads that can be drawn instead. */
  threads: { tid: number; label: string }[];
  /** Both from high addresses to low. */
  kernel: Area[];
  user: Area[];
  arrows: Arrow[];
  answers: Answer[];
}

export interface Area {
  id: string;
  title: string;
  detail?: string;
  tone: 'frame' | 'stack' | 'free' | 'thread' | 'files' | 'code' | 'data' | 'kernel' | 'unmapped';
  /** A share from 0 to 1, drawn as a bar. */
  gauge?: number;
  cells: Cell[];
}

export interface Cell {
  /** Only cells that an arrow or an answer refers to have one. */
  id?: string;
  address?: number;
  label: string;
  value?: string;
  note?: string;
  /** `bad`: following the pointer that leads here goes wrong. */
  mark?: 'key' | 'bad';
}

export interface Arrow {
  from: string;
  to: string;
  kind: 'esp' | 'eip' | 'pointer' | 'descriptor';
}

/** One of the lab's questions, answered with this process's own values. */
export interface Answer {
  /** A word or two. */
  topic: string;
  question: string;
  answer: string;
  /** The ids of the areas and cells that show it. */
  shownBy: string[];
}

/** How the processor translates one address. */
export interface AddressWalk {
  address: number;
  /** The address's three parts. */
  fields: { name: string; bits: string; value: string }[];
  steps: { title: string; where: string; value: string; meaning: string; ok: boolean }[];
  verdict: string;
  /** The first bytes at the address, in hexadecimal and as a C string. */
  bytes?: { hex: string; text: string };
}

export const Id = {
  frame: 'intr-frame',
  frameEsp: 'f-esp',
  frameEip: 'f-eip',
  frameEax: 'f-eax',
  kernelStack: 'kernel-stack',
  room: 'room',
  thread: 'thread',
  files: 'files',
  userStack: 'user-stack',
  userEsp: 'user-esp',
  userEip: 'user-eip',
  argument: (index: number): string => `argument-${index}`,
  target: (index: number): string => `target-${index}`,
  descriptor: (fd: number): string => `fd-${fd}`,
} as const;
