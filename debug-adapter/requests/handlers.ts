/** By command. A handler returns the response's body or a promise of it, and throws to refuse. */
export type Handlers = Record<string, (args: never) => unknown>;
