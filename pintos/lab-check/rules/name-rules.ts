import { type Case, INT_MAX, type Rule, rule } from './rule';

const refused =
  (name: string, size: number): Case =>
  (probe) =>
    probe.attempt('create', name, size)?.expect(false);

export const CREATE_RULES: Rule[] = [
  rule('create/new', 'Gives true when it made a new file.', [], (probe) =>
    probe.call('create', 'new', 700).expect(true),
  ),
  rule(
    'create/size',
    'The new file can be opened, and has the size that was asked for.',
    ['create/new', 'filesize/size'],
    ...[700, 0].map((size): Case => (probe) => {
      probe.call('create', 'new', size).expect(true);
      probe.call('filesize', probe.open('new')).expect(size);
    }),
  ),
  rule('create/existing', 'Gives false when the name is taken.', ['create/new'], (probe) =>
    probe.call('create', 'ten', 5).expect(false),
  ),
  rule(
    'create/bad-name',
    'Gives false for an empty or too long name.',
    ['create/new'],
    refused('', 5),
    refused('n'.repeat(300), 5),
  ),
  rule(
    'create/too-large',
    'Gives false for a size that no disk here can hold.',
    ['create/new'],
    refused('new', 100_000_000),
    refused('new', INT_MAX - 4095),
    refused('new', -1),
  ),
];

export const REMOVE_RULES: Rule[] = [
  rule('remove/existing', 'Gives true when it removed the file.', [], (probe) =>
    probe.call('remove', 'ten').expect(true),
  ),
  rule('remove/gone', 'A removed file cannot be opened.', ['open/missing'], (probe) => {
    probe.call('remove', 'ten');
    probe.call('open', 'ten').expect(-1);
  }),
  rule('remove/missing', 'Gives false when there is no such file.', [], (probe) =>
    probe.call('remove', 'missing').expect(false),
  ),
];
