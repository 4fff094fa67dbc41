import { COMMENT_OR_STRING } from '../syscalls/c-text';

/** C source with spaces for its comments and strings, so that all else keeps its place. */
export function onlyCode(source: string): string {
  return source.replace(COMMENT_OR_STRING, (skipped) => skipped.replace(/[^\r\n]/g, ' '));
}
