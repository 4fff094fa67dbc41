import { listAt, withoutComments, withoutDirectives } from './c-text';
import type { ParameterKind, Prototype, ResultKind, SyscallParameter } from './syscall-table';

const MAX_HEAD_LENGTH = 500;
const MAX_PARAMETERS = 8;
const UNSIGNED = /\b(unsigned|size_t|uint\d+_t|uintptr_t)\b/;
const SIZE_NAME = /size|len|count|bytes/i;

/** Reads lib/user/syscall.c: the prototype of each `SYS_` name, from the wrapper that pushes it. */
export function parseWrappers(source: string): Map<string, Prototype> {
  const prototypes = new Map<string, Prototype>();
  for (const { head, body } of functionsIn(withoutDirectives(withoutComments(source)))) {
    const use = /\b(?!if\b|switch\b)\w{1,40}\s*(?=\(\s*SYS_)/.exec(body);
    const declared = parsePrototype(head);
    if (!use || !declared) continue;
    const [constant, ...pushed] = listAt(body, use.index + use[0].length);
    if (prototypes.has(constant)) continue;
    // One macro may serve every call, with zeros for the arguments that it does not have.
    while (pushed.length > declared.parameters.length && pushed.at(-1) === '0') pushed.pop();
    // What counts is what the wrapper pushes, which need not be what it was given.
    const parameters = pushed.slice(0, MAX_PARAMETERS).map((text, index): SyscallParameter => {
      const name = text.replace(/^\([^()]*\)\s*/, '');
      const given = declared.parameters.find((parameter) => parameter.name === name);
      return given ?? { name: `arg${index}`, kind: 'int' };
    });
    prototypes.set(constant, { ...declared, parameters });
  }
  return prototypes;
}

/** Reads a declaration such as `int open(const char *file)`. */
export function parsePrototype(head: string): Prototype | undefined {
  const declaration = head
    .replace(/\s+/g, ' ')
    .replace(/ ?(\*+) ?/g, ' $1')
    .replace(/ \(/, '(')
    .trim();
  const open = declaration.indexOf('(');
  if (open < 0) return undefined;
  const texts = listAt(declaration, open).filter((text) => text !== 'void');
  return {
    declaration,
    result: resultKindOf(declaration.slice(0, open).replace(/\w+$/, '')),
    parameters: texts.map((text, index) => ({
      name: nameOf(text),
      kind: parameterKindOf(text, texts.at(index + 1)),
    })),
  };
}

function* functionsIn(code: string): Generator<{ head: string; body: string }> {
  let depth = 0;
  let headStart = 0;
  let bodyStart = 0;
  for (let index = 0; index < code.length; index++) {
    const character = code[index];
    if (character === '{' && depth++ === 0) bodyStart = index;
    if (character === '}' && depth > 0 && --depth === 0) {
      const head = code.slice(Math.max(headStart, bodyStart - MAX_HEAD_LENGTH), bodyStart);
      yield { head, body: code.slice(bodyStart, index) };
      headStart = index + 1;
    }
    if (character === ';' && depth === 0) headStart = index + 1;
  }
}

function nameOf(parameter: string): string {
  const name = /\( ?\*(\w+)/.exec(parameter) ?? /(\w+) ?(\[.*|UNUSED)?$/.exec(parameter);
  return name?.[1] ?? 'arg';
}

function parameterKindOf(text: string, next: string | undefined): ParameterKind {
  if (!/[*[]/.test(text)) {
    if (/_fun(c)?\b/.test(text)) return 'pointer';
    return /\bbool\b/.test(text) ? 'bool' : UNSIGNED.test(text) ? 'unsigned' : 'int';
  }
  if (/\*.*[*[]|\(/.test(text)) return 'pointer';
  const constant = /\bconst\b/.test(text);
  const sized = next !== undefined && SIZE_NAME.test(nameOf(next));
  if (/\bchar\b/.test(text) && constant && !(sized && /buf|data/i.test(text))) return 'string';
  if (sized && /\b(void|char|uint8_t)\b/.test(text)) return constant ? 'in-buffer' : 'out-buffer';
  return 'pointer';
}

function resultKindOf(type: string): ResultKind {
  if (type.includes('*')) return 'pointer';
  if (/\bvoid\b/.test(type)) return 'void';
  if (/\bbool\b/.test(type)) return 'bool';
  if (/\b(float|double)\b/.test(type)) return 'unknown';
  return UNSIGNED.test(type) ? 'unsigned' : 'int';
}
