import { hex, Register, WORD } from '../kernel/layout';
import { formatWord } from '../syscalls/decode';
import { isPointerKind } from '../syscalls/syscall-table';
import { shorten } from './kernel-side';
import { type Area, type Cell, Id } from './picture';
import type { PointerTarget } from './pointer-targets';
import type { Scene } from './scene';
import { userRegions } from './user-regions';

const MAX_FRAMES_SHOWN = 6;

/** The process's address space from the top down, with each cell in the region that holds it. */
export function userAreas(scene: Scene, targets: PointerTarget[]): Area[] {
  const regions = userRegions(scene);
  const cells = [
    ...functionCells(scene),
    ...callCells(scene),
    ...codeCell(scene),
    ...targets.map(targetCell),
  ];
  // A cell without an address, which stands for those left out, stays where its neighbour is.
  let address = 0;
  const placed = cells.map((cell) => ({ cell, at: (address = cell.address ?? address) }));
  for (const { cell, at } of placed.sort((a, b) => b.at - a.at)) {
    regions.find(({ start, end }) => start <= at && at < end)?.cells.push(cell);
  }
  return regions.map(({ id, title, detail, tone, cells }) => ({ id, title, detail, tone, cells }));
}

/** Each function is shown at its return address, the top of its frame. */
function functionCells({ userFrames, process }: Scene): Cell[] {
  if (!process?.program) return [];
  const cells = userFrames
    .filter(({ source, cfa }) => !source?.inlined && cfa !== undefined)
    .map(({ name, cfa = 0 }): Cell => ({
      address: cfa - WORD,
      label: `${name}()`,
      note: 'frame',
    }));
  return shorten(cells.reverse(), MAX_FRAMES_SHOWN, 'calls');
}

function callCells({ call, userEsp, frame }: Scene): Cell[] {
  if (userEsp === undefined) return [];
  if (!call) return [{ id: Id.userEsp, address: userEsp, label: 'top of the stack', note: 'esp' }];
  const base = frame ? 'f->esp' : 'esp';
  const slot = (id: string, index: number, label: string, value: string | undefined): Cell => ({
    id,
    address: (userEsp + index * WORD) >>> 0,
    label,
    value: value ?? 'not mapped',
    note: index === 0 ? base : `${base} + ${index * WORD}`,
    mark: value === undefined ? 'bad' : 'key',
  });
  const number =
    call.number === undefined
      ? undefined
      : `${call.number | 0} (${call.signature?.constant ?? 'no such call'})`;
  const args = call.args.map(({ name, kind, value }, index) => {
    const shownAs = isPointerKind(kind) ? 'pointer' : kind === 'int' ? 'int' : 'unsigned';
    return slot(
      Id.argument(index),
      index + 1,
      name,
      value === undefined ? undefined : formatWord(shownAs, value),
    );
  });
  return [slot(Id.userEsp, 0, 'number', number), ...args];
}

function codeCell({ userFrames, frame }: Scene): Cell[] {
  const [top] = userFrames;
  if (!top) return [];
  const label = top.module ? `in ${top.name}()` : `at ${hex(top.pc)}`;
  const address = top.registers[Register.eip];
  return [
    {
      id: Id.userEip,
      address,
      label,
      note: frame ? 'goes on here' : 'is here',
    },
  ];
}

function targetCell({ index, name, address, text, problem }: PointerTarget): Cell {
  const note = problem && `${name} ${problem}`;
  return {
    id: Id.target(index),
    address,
    label: `*${name}`,
    value: text,
    note,
    mark: problem ? 'bad' : 'key',
  };
}
