import type { KernelThread } from '../kernel/threads';
import { formatCall } from '../syscalls/decode';
import { answersFor } from './answers';
import { descriptorArea, kernelStackAreas } from './kernel-side';
import { type Arrow, Id, type Picture } from './picture';
import { pointerTargets } from './pointer-targets';
import { readScene, type Scene, type Sources } from './scene';
import { userAreas } from './user-side';

const MAX_THREADS_OFFERED = 200;

export function drawPicture(sources: Sources, thread: KernelThread): Picture {
  const scene = readScene(sources, thread);
  const targets = pointerTargets(scene);
  const kernel = [...kernelStackAreas(scene), ...(scene.process ? [descriptorArea(scene)] : [])];
  const user = scene.process ? userAreas(scene, targets) : [];

  const arrows: Arrow[] = [
    { from: Id.frameEsp, to: Id.userEsp, kind: 'esp' },
    { from: Id.frameEip, to: Id.userEip, kind: 'eip' },
    ...targets.map(({ index }): Arrow => ({
      from: Id.argument(index),
      to: Id.target(index),
      kind: 'pointer',
    })),
  ];
  scene.call?.args.forEach(({ name, value }, index) => {
    if (name !== 'fd' || value === undefined) return;
    arrows.push({ from: Id.argument(index), to: Id.descriptor(value), kind: 'descriptor' });
  });
  const drawn = new Set([...kernel, ...user].flatMap(({ cells }) => cells.map(({ id }) => id)));

  const threads = sources.kernel.threads.all().slice(0, MAX_THREADS_OFFERED);
  return {
    tid: thread.tid,
    title: `${thread.tid} ${thread.name}`,
    summary: summarize(scene),
    threads: threads.map(({ tid, name }) => ({ tid, label: `${tid} ${name}` })),
    kernel,
    user,
    arrows: arrows.filter(({ from, to }) => drawn.has(from) && drawn.has(to)),
    answers: scene.process ? answersFor(scene, user, targets) : [],
  };
}

function summarize({ process, call, frame, stack, userFrames }: Scene): string {
  if (!process) return 'This thread runs only in the kernel, and has no user memory.';
  const inUserCode = stack[0] === userFrames[0];
  if (call) return `${inUserCode ? 'About to call' : 'In the call'} ${formatCall(call)}`;
  if (frame) return `In the kernel, for this: ${frame.name}`;
  return inUserCode ? 'Running user code' : 'On its way between user code and the kernel';
}
