import { CLOSE_RULES, OPEN_RULES } from './descriptor-rules';
import { CREATE_RULES, REMOVE_RULES } from './name-rules';
import { FILESIZE_RULES, SEEK_RULES, TELL_RULES } from './position-rules';
import { EXIT_RULES, HALT_RULES, SLEEP_RULES } from './process-rules';
import { callOf, type Rule } from './rule';
import { READ_RULES, WRITE_RULES } from './transfer-rules';

/** In the order of the lab's handout. */
export const RULES: Rule[] = [
  ...SLEEP_RULES,
  ...HALT_RULES,
  ...CREATE_RULES,
  ...OPEN_RULES,
  ...CLOSE_RULES,
  ...REMOVE_RULES,
  ...SEEK_RULES,
  ...TELL_RULES,
  ...FILESIZE_RULES,
  ...WRITE_RULES,
  ...READ_RULES,
  ...EXIT_RULES,
];

export const CALLS: string[] = [...new Set(RULES.map(({ id }) => callOf(id)))];
