import type { InterruptLine } from './board-host';
import { NO_REQUEST, Pic8259, type Pic8259State } from './pic-8259';

const TIMER_REQUEST = 1 << 0;
const CASCADE_INPUT = 2;
const SPURIOUS_INPUT = 7;
const SLAVE_PORT_BIT = 0x80;

export interface InterruptControllersState {
  master: Pic8259State;
  slave: Pic8259State;
}

/** The PC's pair of 8259s: the slave, with IRQ 8 to 15, feeds input 2 of the master. */
export class InterruptControllers {
  private readonly master = new Pic8259();
  private readonly slave = new Pic8259();

  constructor(
    private readonly setIntr: InterruptLine,
    /** Until a tick has been taken the next ones are lost, so the timer needs no alarm for them. */
    private readonly onTickTaken: () => void,
  ) {}

  line(irq: number): InterruptLine {
    const chip = irq < 8 ? this.master : this.slave;
    const input = irq & 7;
    return (level) => {
      if (level === ((chip.state.lines & (1 << input)) !== 0)) return;
      chip.setLine(input, level);
      this.update();
    };
  }

  /** A rising edge on IRQ 0. */
  tick(): void {
    this.master.state.irr |= TIMER_REQUEST;
    this.update();
  }

  acknowledge(): number {
    const { master, slave } = this;
    const input = master.request();
    if (input === NO_REQUEST) return master.vector(SPURIOUS_INPUT);
    let vector = master.acknowledge(input);
    if (input === CASCADE_INPUT) vector = slave.acknowledge(slave.request());
    this.update();
    if (input === 0) this.onTickTaken();
    return vector;
  }

  read(port: number): number {
    const before = this.master.state.irr;
    const value = this.chipAt(port).read(port & 1);
    this.afterAccess(before);
    return value;
  }

  write(port: number, value: number): void {
    const before = this.master.state.irr;
    this.chipAt(port).write(port & 1, value);
    this.afterAccess(before);
  }

  save(): InterruptControllersState {
    return { master: { ...this.master.state }, slave: { ...this.slave.state } };
  }

  restore({ master, slave }: InterruptControllersState): void {
    this.master.state = { ...master };
    this.slave.state = { ...slave };
    this.update();
  }

  private chipAt(port: number): Pic8259 {
    return port & SLAVE_PORT_BIT ? this.slave : this.master;
  }

  private afterAccess(requestsBefore: number): void {
    this.update();
    if (requestsBefore & ~this.master.state.irr & TIMER_REQUEST) this.onTickTaken();
  }

  private update(): void {
    const { state } = this.master;
    if (this.slave.request() === NO_REQUEST) state.irr &= ~(1 << CASCADE_INPUT);
    else state.irr |= 1 << CASCADE_INPUT;
    this.setIntr(this.master.request() !== NO_REQUEST);
  }
}
