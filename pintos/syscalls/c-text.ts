export const COMMENT_OR_STRING = /\/\*[\s\S]*?(?:\*\/|$)|\/\/[^\n]*|"(?:\\.|[^"\\\n])*"?/g;

/** C source with continued lines joined, comments blanked and strings emptied. */
export function withoutComments(source: string): string {
  return source
    .replace(/\r\n?/g, '\n')
    .replace(/\\\n/g, ' ')
    .replace(COMMENT_OR_STRING, (text) => (text.startsWith('"') ? '""' : ' '));
}

export function withoutDirectives(code: string): string {
  return code.replace(/^[ \t]*#.*$/gm, '');
}

/** The comma-separated items of the list whose opening parenthesis is at `open`. */
export function listAt(code: string, open: number): string[] {
  const items: string[] = [];
  let depth = 0;
  let start = open + 1;
  for (let index = open; index < code.length; index++) {
    const character = code[index];
    if (character === '(') depth++;
    if (character === ')') depth--;
    if (depth === 0 || (depth === 1 && character === ',')) {
      items.push(code.slice(start, index).trim());
      start = index + 1;
    }
    if (depth === 0) break;
  }
  return items.filter((item) => item !== '');
}
