import { FILES } from '../fixture';
import { badDescriptorRules, NOT_FILES } from './bad-descriptors';
import { expectRead } from './expectations';
import { type Case, INT_MAX, INT_MIN, type Rule, rule } from './rule';

const seeksToEnd =
  (position: number): Case =>
  (probe) => {
    const fd = probe.open('ten');
    // A kernel may take a position with the top bit set for a negative one, and end the caller.
    const answer =
      position < 0 ? probe.attempt('seek', fd, position) : probe.call('seek', fd, position);
    if (answer) probe.call('tell', fd).expect(FILES.ten.length);
  };

const SEEK_AND_TELL = ['seek/moves', 'tell/follows'];

export const SEEK_RULES: Rule[] = [
  rule(
    'seek/moves',
    'Moves the position, counted from the start of the file.',
    ['read/file'],
    (probe) => {
      const fd = probe.open('ten');
      probe.call('seek', fd, 6);
      expectRead(probe, fd, 2, '67');
      probe.call('seek', fd, 1);
      expectRead(probe, fd, 2, '12');
    },
  ),
  rule(
    'seek/past-end',
    'A position past the end becomes the end.',
    SEEK_AND_TELL,
    ...[500, 11, 10].map(seeksToEnd),
  ),
  rule(
    'seek/huge-position',
    'A huge position becomes the end too.',
    SEEK_AND_TELL,
    ...[INT_MAX, INT_MIN, -1].map(seeksToEnd),
  ),
  ...badDescriptorRules({ works: 'seek/moves', rest: () => [0], console: NOT_FILES }),
];

export const TELL_RULES: Rule[] = [
  rule('tell/start', 'Gives 0 for a file that was just opened.', ['open/existing'], (probe) =>
    probe.call('tell', probe.open('ten')).expect(0),
  ),
  rule(
    'tell/follows',
    'Gives the position, as reading has moved it.',
    ['tell/start', 'read/advances'],
    (probe) => {
      const fd = probe.open('ten');
      expectRead(probe, fd, 4, '0123');
      probe.call('tell', fd).expect(4);
    },
  ),
  ...badDescriptorRules({ works: 'tell/start', console: NOT_FILES }),
];

export const FILESIZE_RULES: Rule[] = [
  rule(
    'filesize/size',
    'Gives the size of the file in bytes.',
    ['open/existing'],
    ...Object.entries(FILES).map(
      ([name, text]): Case =>
        (probe) =>
          probe.call('filesize', probe.open(name)).expect(text.length),
    ),
  ),
  ...badDescriptorRules({ works: 'filesize/size', failure: -1, console: NOT_FILES }),
];
