import type { FinalStop } from '../../emulator/machine';
import { frame, hexByte, PacketReader } from './packets';
import { answer } from './requests';
import type { Target } from './target';

const SIGINT = 2;
const SIGILL = 4;
const SIGTRAP = 5;
const SIGSEGV = 11;

/** `c`, `s`, or either with a signal that we ignore; then where to resume, if elsewhere. */
const RESUME = /^(?:([cs])|([CS])[0-9a-f]{2};?)([0-9a-f]{1,8})?$/;

export interface Link {
  write(text: string): void;
  /** Ends the connection, and with `kill` the run. */
  close(kill: boolean): void;
}

/** The conversation with one GDB. */
export class Session {
  private readonly reader = new PacketReader();
  private acknowledges = true;
  private lastSent = '';
  /** GDB has resumed the machine and waits for a stop reply. */
  private waiting = false;
  private shownCrash = false;
  private lastSignal = SIGTRAP;
  /** What GDB said that it understands, as in `swbreak+`. */
  private features: string[] = [];

  constructor(
    private readonly target: Target,
    private readonly link: Link,
  ) {
    target.stop();
  }

  receive(chunk: string): void {
    for (const received of this.reader.read(chunk)) {
      if (received.kind === 'interrupt') {
        this.reportStop(SIGINT);
      } else if (this.acknowledges) {
        const replies = { resend: this.lastSent, damaged: '-', packet: '+' };
        this.link.write(replies[received.kind]);
      }
      if (received.kind === 'packet') this.handle(received.text);
    }
  }

  reportStop(signal = SIGTRAP): void {
    if (!this.waiting) return;
    this.waiting = false;
    this.target.stop();
    this.sendStop(signal);
  }

  /** Returns false if the run should wait, because GDB is first given a crash to look at. */
  reportEnd(stop: FinalStop): boolean {
    const crashed = stop.kind === 'triple-fault' || stop.kind === 'unsupported';
    if (crashed && !this.shownCrash) {
      this.shownCrash = true;
      const message = stop.kind === 'unsupported' ? stop.message : 'Triple fault.';
      this.send(`O${Buffer.from(`${message}\n`).toString('hex')}`);
      this.reportStop(stop.kind === 'unsupported' ? SIGILL : SIGSEGV);
      return false;
    }
    this.send(`W${hexByte(crashed || stop.kind === 'boot-failure' ? 1 : 0)}`);
    return true;
  }

  private handle(packet: string): void {
    const { target } = this;
    if (packet.startsWith('qSupported:')) this.features = packet.split(/[:;]/);
    const resume = RESUME.exec(packet);
    if (resume) {
      if (resume[3]) target.machine.registers.eip = parseInt(resume[3], 16);
      this.waiting = true;
      target.resume(/^s/i.test(packet) ? 'stepping' : 'continuing');
    } else if (packet === '?') {
      this.sendStop(this.lastSignal);
    } else if (packet === 'QStartNoAckMode') {
      this.send('OK');
      this.acknowledges = false;
    } else if (/^D(;.*)?$/.test(packet)) {
      this.send('OK');
      target.resume('continuing');
      this.link.close(false);
    } else if (packet === 'k' || packet.startsWith('vKill;')) {
      if (packet !== 'k') this.send('OK');
      this.link.close(true);
    } else {
      this.send(answer(target, packet));
    }
  }

  private sendStop(signal: number): void {
    const { cause } = this.target;
    const breakpoint = /^[sh]wbreak/.exec(cause)?.[0];
    const isUnderstood = !breakpoint || this.features.includes(`${breakpoint}+`);
    this.lastSignal = signal;
    this.send(`T${hexByte(signal)}thread:1;${isUnderstood ? cause : ''}`);
  }

  private send(text: string): void {
    this.lastSent = frame(text);
    this.link.write(this.lastSent);
  }
}
