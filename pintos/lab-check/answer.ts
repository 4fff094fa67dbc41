import { NO_RESULT } from './script';
import { type Place, RuleBroken } from './verdicts';

/** What came of one system call, with the ways to judge it. */
export class Answer {
  constructor(
    /** Such as `tell(fd=2)`, or `After seek(fd=2, position=4), tell(fd=2)`. */
    private readonly subject: string,
    readonly value: number,
    /** How long the call took, on the guest's clock. */
    readonly millis: number,
  ) {}

  /** `text` continues a sentence that begins with the call. */
  fail(text: string, places?: Place[]): never {
    throw new RuleBroken(`${this.subject} ${text}.`, places);
  }

  expect(wanted: number | boolean): this {
    if (typeof wanted === 'number') return this.expectThat(this.value === wanted, String(wanted));
    const isTrue = this.value !== 0;
    if (this.value !== NO_RESULT && isTrue === wanted) return this;
    return this.refuse(String(isTrue), String(wanted));
  }

  expectThat(isRight: boolean, wanted: string): this {
    return isRight && this.value !== NO_RESULT ? this : this.refuse(String(this.value), wanted);
  }

  private refuse(got: string, wanted: string): never {
    const what =
      this.value === NO_RESULT
        ? 'returned whatever was in eax, because the handler never set f->eax'
        : `returned ${got}`;
    return this.fail(`${what}; the lab asks for ${wanted}`);
  }
}
