import { FILES } from '../fixture';
import { badDescriptorRules } from './bad-descriptors';
import { expectRead, writeText } from './expectations';
import { type Case, type Rule, rule } from './rule';

/** Characters that a debug print is unlikely to hold. */
const KEYS = '~^|`@';

const shows =
  (text: string, visible: string): Case =>
  (probe) => {
    const answer = writeText(probe, 1, text);
    if (!probe.printed(visible)) answer.fail('did not show all of its text on the console');
    answer.expect(text.length);
  };

export const WRITE_RULES: Rule[] = [
  rule(
    'write/console',
    'Descriptor 1 is the console, and the result is the count.',
    [],
    shows(`Hello ${KEYS}\n`, `Hello ${KEYS}`),
  ),
  rule(
    'write/console-bytes',
    'The console gets all the bytes, whatever they are and however many.',
    ['write/console'],
    shows(`%s\0${KEYS}`, `%s${KEYS}`),
    shows(KEYS.repeat(140), KEYS.repeat(140)),
  ),
  rule('write/file', 'Gives the number of bytes written to a file.', ['open/existing'], (probe) =>
    writeText(probe, probe.open('ten'), 'abc').expect(3),
  ),
  rule(
    'write/stores',
    'Stores the bytes at the position, and moves it on.',
    ['write/file', 'open/own-position'],
    (probe) => {
      const [writer, reader] = [probe.open('ten'), probe.open('ten')];
      writeText(probe, writer, 'abc');
      writeText(probe, writer, 'de');
      expectRead(probe, reader, 10, 'abcde56789');
    },
  ),
  rule(
    'write/up-to-end',
    'A file does not grow: it writes up to the end and gives that count.',
    ['write/file'],
    (probe) => writeText(probe, probe.open('ten'), 'more than ten bytes').expect(FILES.ten.length),
  ),
  rule('write/at-end', 'At the end of the file, it gives -1.', ['write/file'], (probe) => {
    const fd = probe.open('ten');
    writeText(probe, fd, 'ten bytes.').expect(FILES.ten.length);
    const answer = writeText(probe, fd, 'x');
    answer.expectThat(answer.value === -1, '-1 at the end of the file');
  }),
  ...badDescriptorRules({
    works: 'write/file',
    rest: () => ['abc', 3],
    failure: -1,
    console: { descriptors: [0], text: 'Descriptor 0, the keyboard,' },
  }),
];

export const READ_RULES: Rule[] = [
  rule(
    'read/file',
    'Fills the buffer from a file, and gives the count.',
    ['open/existing'],
    (probe) => expectRead(probe, probe.open('ten'), 4, '0123'),
    (probe) => expectRead(probe, probe.open('long'), FILES.long.length, FILES.long),
  ),
  rule('read/advances', 'Goes on where the last read stopped.', ['read/file'], (probe) => {
    const fd = probe.open('ten');
    expectRead(probe, fd, 4, '0123');
    expectRead(probe, fd, 3, '456');
  }),
  rule(
    'read/up-to-end',
    'Stops at the end of the file, and gives that count.',
    ['read/file'],
    (probe) => expectRead(probe, probe.open('ten'), 25, FILES.ten),
  ),
  rule('read/at-end', 'At the end of the file, it gives 0.', ['read/advances'], (probe) => {
    const fd = probe.open('ten');
    expectRead(probe, fd, 10, FILES.ten);
    expectRead(probe, fd, 4, '');
  }),
  rule(
    'read/keyboard',
    'Descriptor 0 is the keyboard, and it takes just the characters asked for.',
    [],
    (probe) => {
      probe.type('abcde');
      expectRead(probe, 0, 3, 'abc');
      expectRead(probe, 0, 2, 'de');
    },
  ),
  rule('read/echo', 'What is typed is echoed.', ['read/keyboard'], (probe) => {
    probe.type(KEYS);
    const answer = expectRead(probe, 0, KEYS.length, KEYS);
    if (!probe.printed(KEYS)) answer.fail('did not show the typed characters on the console');
  }),
  ...badDescriptorRules({
    works: 'read/file',
    rest: (probe) => [probe.buffer(4), 4],
    failure: -1,
    console: { descriptors: [1], text: 'Descriptor 1, the console,' },
  }),
];
