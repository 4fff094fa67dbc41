// The framing of the GDB remote protocol. Text is Latin-1, so a character is a byte.

/** The most that a packet may hold, in either direction. */
export const PACKET_SIZE = 0x4000;

const INTERRUPT = '\x03';
const ESCAPE_BIT = 0x20;

export type Received =
  | { kind: 'packet'; text: string }
  /** A wrong checksum, or too long. */
  | { kind: 'damaged' }
  | { kind: 'resend' }
  | { kind: 'interrupt' };

export function hexByte(value: number): string {
  return (value & 0xff).toString(16).padStart(2, '0');
}

function checksum(text: string): string {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum += text.charCodeAt(at);
  return hexByte(sum);
}

function flip(character: string): string {
  return String.fromCharCode(character.charCodeAt(0) ^ ESCAPE_BIT);
}

export function frame(text: string): string {
  const escaped = text.replace(/[$#}*]/g, (character) => `}${flip(character)}`);
  return `$${escaped}#${checksum(escaped)}`;
}

/** Finds the packets in a stream, however it is cut into chunks. */
export class PacketReader {
  /** What came after `$`; undefined between packets. */
  private body: string | undefined;
  /** What came after `#`. */
  private sum: string | undefined;

  *read(chunk: string): Generator<Received> {
    for (const character of chunk) {
      if (character === '$') {
        this.body = '';
        this.sum = undefined;
      } else if (this.body === undefined) {
        if (character === INTERRUPT) yield { kind: 'interrupt' };
        if (character === '-') yield { kind: 'resend' };
      } else if (this.sum !== undefined) {
        this.sum += character;
        if (this.sum.length === 2) yield this.finish(this.body, this.sum);
      } else if (character === '#') {
        this.sum = '';
      } else if (this.body.length <= PACKET_SIZE) {
        this.body += character;
      }
    }
  }

  private finish(body: string, sum: string): Received {
    this.body = this.sum = undefined;
    if (body.length > PACKET_SIZE || sum.toLowerCase() !== checksum(body)) {
      return { kind: 'damaged' };
    }
    return { kind: 'packet', text: body.replace(/}(.)/gs, (_, escaped: string) => flip(escaped)) };
  }
}
