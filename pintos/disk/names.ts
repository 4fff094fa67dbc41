import { DiskError } from './disk-error';

export const NAME_MAX = 14;

/** A C string as text. Bytes that are not UTF-8, and control characters, read as `\xe5`. */
export function decodeName(field: Uint8Array): string {
  const end = field.indexOf(0);
  const bytes = Buffer.from(field.subarray(0, end < 0 ? field.length : end));
  const text = bytes.toString();
  return Buffer.from(text).equals(bytes)
    ? text.replace(/\p{Cc}/gu, escapeCharacter)
    : bytes.toString('latin1').replace(/[^ -~]/g, escapeCharacter);
}

function escapeCharacter(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

/** Why a new file cannot have this name, if it cannot. */
export function nameProblem(name: string, longest = NAME_MAX): string | undefined {
  if (name === '') return 'A file needs a name. Give it one of at least one character.';
  if (/\p{Cc}/u.test(name)) {
    return `The name ${JSON.stringify(name)} holds a control character. Choose another.`;
  }
  const bytes = Buffer.byteLength(name);
  if (bytes <= longest) return undefined;
  const wide = [...name].find((character) => Buffer.byteLength(character) > 1);
  const counting = wide ? ` (${wide} counts as ${Buffer.byteLength(wide)})` : '';
  return (
    `The name "${name}" is ${bytes} bytes long${counting} and Pintos allows ${longest}. ` +
    `Choose a shorter one, such as "${shortenName(name, longest)}".`
  );
}

export function checkName(name: string, longest = NAME_MAX): void {
  const problem = nameProblem(name, longest);
  if (problem) throw new DiskError('bad-name', problem);
}

/** Cuts whole characters off the stem, and keeps a short extension. */
export function shortenName(name: string, longest = NAME_MAX): string {
  const extension = /(?<=.)\.\w{1,4}$/.exec(name)?.[0] ?? '';
  const stem = [...name.slice(0, name.length - extension.length)].slice(0, longest);
  while (Buffer.byteLength(stem.join('') + extension) > longest && stem.length > 0) stem.pop();
  return stem.join('') + extension;
}

/** The name that a host file gets on a disk. macOS spells å as two characters; a keyboard as one. */
export function nameForHostFile(baseName: string): string {
  return baseName.normalize('NFC');
}

/** A name from a disk as one harmless file name on any host: never a path, a device or a stream. */
export function hostNameFor(name: string): string {
  const plain = name.replace(/[/\\:*?"<>|\p{Cc}]/gu, '_').replace(/[. ]$/, '_');
  return /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|^$/i.test(plain) ? `_${plain}` : plain;
}
