import { offsetOf, sizeOf } from '../../debug-info/c-type';
import type { InterruptFrameMember } from '../kernel/interrupt-frames';
import { hex, PAGE_SIZE, PHYS_BASE, Register } from '../kernel/layout';
import { type Area, type Cell, Id } from './picture';
import type { OpenFile, Scene } from './scene';

const MAX_FRAMES_SHOWN = 10;

/** The thread's page, from the top down. */
export function kernelStackAreas(scene: Scene): Area[] {
  const { kernel, thread, kernelEsp } = scene;
  const type = kernel.info.struct('thread');
  const threadSize = (type && sizeOf(type)) ?? 0;
  const capacity = PAGE_SIZE - threadSize;
  const room = kernelEsp - thread.address - threadSize;
  const used = capacity - room;
  const member = (name: string, value: string, note?: string): Cell[] => {
    const offset = type && offsetOf(type, name);
    return offset === undefined
      ? []
      : [{ address: thread.address + offset, label: name, value, note }];
  };
  const members = [
    ...member('tid', String(thread.tid)),
    ...member('name', JSON.stringify(thread.name)),
    ...member('pagedir', scene.process ? hex(thread.pageDirectory + PHYS_BASE) : 'NULL'),
    ...member('magic', thread.intact ? 'intact' : 'overwritten'),
  ];
  return [
    ...frameArea(scene),
    {
      id: Id.kernelStack,
      title: 'Kernel stack',
      detail:
        used === 0
          ? 'empty while the thread runs user code'
          : `grows down; esp = ${hex(kernelEsp)}`,
      tone: 'stack',
      cells: functionCells(scene),
    },
    {
      id: Id.room,
      title: room < 0 || room > capacity ? 'No room left' : 'Room left',
      detail: `${Math.min(capacity, Math.max(0, room))} of ${capacity} bytes`,
      tone: 'free',
      gauge: Math.min(1, Math.max(0, used / capacity)),
      cells: [],
    },
    {
      id: Id.thread,
      title: 'struct thread',
      detail: `t, ${threadSize} bytes, in the same page`,
      tone: 'thread',
      cells: members.sort((a, b) => (b.address ?? 0) - (a.address ?? 0)),
    },
  ];
}

function frameArea({ kernel, frame, call }: Scene): Area[] {
  if (!frame) return [];
  const frames = kernel.interruptFrames;
  const cell = (member: InterruptFrameMember, note: string, id?: string): Cell => ({
    id,
    address: frame.address + frames.offsetOf(member),
    label: `f->${member}`,
    value: hex(frames.read(frame.address, member) ?? 0),
    note,
    mark: id === Id.frameEsp || (call && id === Id.frameEax) ? 'key' : undefined,
  });
  const cells = [
    cell('esp', 'user stack', Id.frameEsp),
    cell('cs', 'ring 3'),
    cell('eip', 'user code', Id.frameEip),
    cell('vec_no', frame.name.replace(/ \(.*/, '').toLowerCase()),
    cell('eax', call ? 'the result' : '', Id.frameEax),
  ];
  const detail = `f, ${frames.size} bytes: saved registers`;
  return [{ id: Id.frame, title: 'struct intr_frame', detail, tone: 'frame', cells }];
}

/** Outermost first, as they lie in memory. */
function functionCells({ stack, frame }: Scene): Cell[] {
  const cells = stack.flatMap((entry): Cell[] => {
    if (entry.kind === 'note') return [{ label: entry.message, mark: 'bad' }];
    if (entry.kind === 'interrupt')
      return entry.fromUser ? [] : [{ address: entry.address, label: entry.name }];
    const esp = entry.registers[Register.esp];
    if (entry.user || entry.source?.inlined || (frame && entry.name === 'intr_entry')) return [];
    const size = entry.cfa === undefined || esp === undefined ? undefined : entry.cfa - esp;
    return [{ address: esp, label: `${entry.name}()`, note: size ? `${size} bytes` : undefined }];
  });
  return shorten(cells.reverse(), MAX_FRAMES_SHOWN, 'calls');
}

/** Keeps both ends of a long list. */
export function shorten(cells: Cell[], limit: number, noun: string): Cell[] {
  if (cells.length <= limit + 1) return cells;
  const gap = { label: `${cells.length - limit} more ${noun}` };
  return [...cells.slice(0, limit / 2), gap, ...cells.slice(-limit / 2)];
}

export function descriptorArea({ files, fileCount }: Scene): Area {
  const cells: Cell[] = [
    { id: Id.descriptor(0), label: 'fd 0', value: 'the keyboard' },
    { id: Id.descriptor(1), label: 'fd 1', value: 'the console' },
    ...files.map(fileCell),
  ];
  if (fileCount > files.length) cells.push({ label: `${fileCount - files.length} more` });
  return {
    id: Id.files,
    title: 'Open files',
    detail: 'struct file, on the heap',
    tone: 'files',
    cells,
  };
}

function fileCell({ fd, name, file, position, size, keptIn }: OpenFile): Cell {
  const state =
    position === undefined
      ? []
      : [`position ${position}${size === undefined ? '' : ` of ${size}`}`];
  return {
    id: Id.descriptor(fd),
    address: file,
    label: `fd ${fd}`,
    value: JSON.stringify(name),
    note: [...state, ...(keptIn ? [`kept in ${keptIn}`] : [])].join('; '),
  };
}
