import { hex, PAGE_SIZE, PHYS_BASE, WORD } from '../kernel/layout';
import { type Answer, type Area, Id } from './picture';
import type { PointerTarget } from './pointer-targets';
import type { Scene } from './scene';

type Explanation = Omit<Answer, 'topic'>;

/** The four questions of the system call lab. They tell what is, and never what to write. */
export function answersFor(scene: Scene, user: Area[], targets: PointerTarget[]): Answer[] {
  return [
    { topic: 'Number and arguments', ...callAnswer(scene) },
    { topic: 'Two stacks', ...stacksAnswer(scene) },
    { topic: 'Pointers', ...pointerAnswer(user, targets) },
    { topic: 'Descriptors', ...fileAnswer(scene) },
  ];
}

function callAnswer({ call, frame }: Scene): Explanation {
  const question = 'How does the handler tell the calls apart, and where are the arguments?';
  const habit =
    "The wrapper pushes the arguments, last one first, and then the call's number on the user stack, and runs int 0x30.";
  if (!call)
    return {
      question,
      answer: `${habit} Stop inside a system call to see them here.`,
      shownBy: [],
    };
  const base = frame ? 'f->esp' : 'esp';
  const sentences = [habit, frame ? 'The processor saves that stack pointer in f->esp.' : ''];
  if (call.number === undefined)
    sentences.push(`Here it is ${hex(call.userEsp)}, where nothing is mapped.`);
  else {
    const meaning = call.signature
      ? `${call.signature.constant} in this tree`
      : 'no call of this tree';
    sentences.push(`The word at ${base} is ${call.number | 0}, which is ${meaning}.`);
    const places = call.args.map(({ name }, index) => `${name} at ${base} + ${(index + 1) * WORD}`);
    if (places.length > 0)
      sentences.push(`Above it ${places.length > 1 ? 'lie' : 'lies'} ${places.join(', ')}.`);
  }
  const shownBy = [Id.frameEsp, Id.userEsp, ...call.args.map((_, index) => Id.argument(index))];
  return { question, answer: sentences.filter(Boolean).join(' '), shownBy };
}

function stacksAnswer({ thread }: Scene): Explanation {
  const answer =
    `The user stack grows down from PHYS_BASE, ${hex(PHYS_BASE)}, in this process's own pages. ` +
    `The kernel stack grows down from ${hex(thread.address + PAGE_SIZE)}, in the page of its ` +
    'struct thread. The processor switches to it at each interrupt, because a program can point ' +
    'its own esp anywhere, and can read and change all that lies there.';
  return {
    question: 'Where are the user stack and the kernel stack, and why are there two?',
    answer,
    shownBy: [Id.userStack, Id.frame, Id.kernelStack, Id.room],
  };
}

function pointerAnswer(user: Area[], targets: PointerTarget[]): Explanation {
  const facts = targets.map(({ index, name, address, problem }) => {
    if (problem) return `Here ${name} ${problem}.`;
    const area = user.find(({ cells }) => cells.some(({ id }) => id === Id.target(index)));
    const where = area?.title.replace(/:.*/, '').toLowerCase();
    return `Here ${name}, ${hex(address)}, points into the process's ${where}.`;
  });
  const answer = [
    'Only the pointer is passed; the bytes stay in the memory of the process.',
    ...facts,
    "The kernel reaches them because it runs on that process's page directory. Following such a " +
      'pointer goes wrong if it is NULL, points to kernel memory or to an unmapped page, or runs ' +
      'into one before its end, and whenever another process is the one that runs.',
  ];
  return {
    question: 'In whose memory does a string or buffer lie, and when does following it go wrong?',
    answer: answer.join(' '),
    shownBy: targets.flatMap(({ index }) => [Id.argument(index), Id.target(index)]),
  };
}

function fileAnswer({ call, files }: Scene): Explanation {
  const argument = call?.args.findIndex(({ name }) => name === 'fd') ?? -1;
  const fd = argument < 0 ? undefined : call?.args[argument].value;
  const named = files.find((file) => file.fd === fd);
  const example = named ?? files.at(0);
  const sentences = [
    'A descriptor is a small number that means something to one process only. The struct file ' +
      'stays in kernel memory, and the kernel has to remember which number stands for it.',
  ];
  if (fd === 0 || fd === 1)
    sentences.push(
      `This call's ${fd} is the ${fd ? 'console' : 'keyboard'}, which has no struct file.`,
    );
  else if (fd !== undefined && !named)
    sentences.push(`This call's ${fd | 0} is not open in this process.`);
  if (!example) sentences.push('The process has no file open now.');
  else if (example.file) {
    const kept = example.keptIn ? `, which your kernel keeps in ${example.keptIn}` : '';
    sentences.push(
      `Descriptor ${example.fd} stands for the struct file at ${hex(example.file)}${kept}.`,
    );
  }
  return {
    question: 'How does a descriptor map to a struct file *?',
    answer: sentences.join(' '),
    shownBy: [Id.files, ...(argument < 0 ? [] : [Id.argument(argument)])],
  };
}
