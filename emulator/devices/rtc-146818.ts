import { fromBcd, toBcd } from './bcd';
import type { BoardHost } from './board-host';

const SECONDS = 0x00;
const MINUTES = 0x02;
const HOURS = 0x04;
const DAY_OF_WEEK = 0x06;
const DAY_OF_MONTH = 0x07;
const MONTH = 0x08;
const YEAR = 0x09;
const REGISTER_A = 0x0a;
const REGISTER_B = 0x0b;
const REGISTER_C = 0x0c;
const REGISTER_D = 0x0d;
const CENTURY = 0x32;
const TIME_REGISTERS = [SECONDS, MINUTES, HOURS, DAY_OF_WEEK, DAY_OF_MONTH, MONTH, YEAR, CENTURY];

const A_UPDATE_IN_PROGRESS = 0x80;
const A_AT_BOOT = 0x26;
const B_SET = 0x80;
const B_INTERRUPT_ENABLES = 0x70;
const B_BINARY = 0x04;
const B_24_HOURS = 0x02;
const D_VALID_RAM_AND_TIME = 0x80;
const HOURS_PM = 0x80;
const RAM_SIZE = 128;
/** UIP warns of each update this many seconds ahead. */
const UPDATE_WARNING = 244e-6;

export interface Rtc146818State {
  index: number;
  ram: Uint8Array;
  /** Unix seconds when the virtual clock was at zero. */
  epoch: number;
}

/** The MC146818 clock and its CMOS RAM. It follows the virtual clock, never the host's. */
export class Rtc146818 {
  private state: Rtc146818State;

  constructor(private readonly host: Pick<BoardHost, 'clock' | 'bootTime' | 'unsupported'>) {
    const ram = new Uint8Array(RAM_SIZE);
    ram[REGISTER_A] = A_AT_BOOT;
    ram[REGISTER_B] = B_24_HOURS;
    ram[REGISTER_D] = D_VALID_RAM_AND_TIME;
    this.state = { index: 0, ram, epoch: Math.floor(host.bootTime) };
  }

  /** The top bit masks the NMI, which nothing here raises. */
  select(index: number): void {
    this.state.index = index % RAM_SIZE;
  }

  read(): number {
    const { index, ram } = this.state;
    if (ram[REGISTER_B] & B_SET) return ram[index];
    if (TIME_REGISTERS.includes(index)) this.showTime();
    const updating = index === REGISTER_A && this.uptime() % 1 > 1 - UPDATE_WARNING;
    return updating ? ram[index] | A_UPDATE_IN_PROGRESS : ram[index];
  }

  write(value: number): void {
    const { index, ram } = this.state;
    if (index === REGISTER_C || index === REGISTER_D) return;
    if (index === REGISTER_B && value & B_INTERRUPT_ENABLES) {
      this.host.unsupported('interrupts from the CMOS clock');
    }
    const wasRunning = !(ram[REGISTER_B] & B_SET);
    if (wasRunning) this.showTime();
    ram[index] = index === REGISTER_A ? value & ~A_UPDATE_IN_PROGRESS : value;
    const running = !(ram[REGISTER_B] & B_SET);
    if (running && (!wasRunning || TIME_REGISTERS.includes(index))) this.takeTime();
  }

  save(): Rtc146818State {
    return { ...this.state, ram: this.state.ram.slice() };
  }

  restore(state: Rtc146818State): void {
    this.state = { ...state, ram: state.ram.slice() };
  }

  private uptime(): number {
    return this.host.clock.now / this.host.clock.hz;
  }

  private showTime(): void {
    const { ram, epoch } = this.state;
    const encode = (value: number): number => (ram[REGISTER_B] & B_BINARY ? value : toBcd(value));
    const date = new Date((epoch + Math.floor(this.uptime())) * 1000);
    const hours = date.getUTCHours();
    ram[SECONDS] = encode(date.getUTCSeconds());
    ram[MINUTES] = encode(date.getUTCMinutes());
    if (ram[REGISTER_B] & B_24_HOURS) ram[HOURS] = encode(hours);
    else ram[HOURS] = encode(hours % 12 || 12) | (hours >= 12 ? HOURS_PM : 0);
    ram[DAY_OF_WEEK] = date.getUTCDay() + 1;
    ram[DAY_OF_MONTH] = encode(date.getUTCDate());
    ram[MONTH] = encode(date.getUTCMonth() + 1);
    ram[YEAR] = encode(date.getUTCFullYear() % 100);
    ram[CENTURY] = encode(Math.floor(date.getUTCFullYear() / 100));
  }

  private takeTime(): void {
    const { ram } = this.state;
    const decode = (value: number): number => (ram[REGISTER_B] & B_BINARY ? value : fromBcd(value));
    let hours = decode(ram[HOURS] & ~HOURS_PM);
    if (!(ram[REGISTER_B] & B_24_HOURS)) hours = (hours % 12) + (ram[HOURS] & HOURS_PM ? 12 : 0);
    const milliseconds = Date.UTC(
      decode(ram[CENTURY]) * 100 + decode(ram[YEAR]),
      decode(ram[MONTH]) - 1,
      decode(ram[DAY_OF_MONTH]),
      hours,
      decode(ram[MINUTES]),
      decode(ram[SECONDS]),
    );
    this.state.epoch = milliseconds / 1000 - Math.floor(this.uptime());
  }
}
