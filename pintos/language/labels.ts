import { onlyCode } from './code-text';

const LABEL = /\bcase\b[^:;\n]{1,200}:|[;{}:]\s{0,200}\w+ ?:/;
const DECLARATION_OR_END = /\s+(?:\}|(?!(?:return|goto|case|do)\b)[A-Za-z_]\w*[\s*]+[A-Za-z_])/;
const LONE_LABEL = new RegExp(`(?:${LABEL.source})(?=${DECLARATION_OR_END.source})`, 'g');

/**
 * Since version 11, GCC lets a declaration or a `}` follow a label, as many a `case SYS_…:` has it.
 * Before version 18, clang wants a statement there. This gives it an empty one, and every token
 * keeps its line and column.
 */
export function withStatementsAfterLabels(source: string): string {
  let text = '';
  let copied = 0;
  for (const { 0: label, index } of onlyCode(source).matchAll(LONE_LABEL)) {
    const end = index + label.length;
    // A comment that touches the colon leaves no room.
    if (!/\s/.test(source[end])) continue;
    text += `${source.slice(copied, end)};`;
    copied = /[\r\n]/.test(source[end]) ? end : end + 1;
  }
  return text + source.slice(copied);
}
