/** A refusal that the user can act on. Its message names the cause and the next step. */
export class UserError extends Error {}

/** The command line itself is wrong; `pintos-lab` exits with status 2. */
export class UsageError extends UserError {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
