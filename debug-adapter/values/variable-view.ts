export interface ValueFormat {
  readonly hex?: boolean;
}

export interface Page {
  readonly start?: number;
  /** 0 or absent: all from `start` on. */
  readonly count?: number;
}

/** One row of the Variables view, or the result of an expression. */
export interface VariableView {
  readonly name: string;
  readonly value: string;
  readonly type?: string;
  /** An expression that gives this value again. */
  readonly evaluateName?: string;
  /** What a pointer points to; for anything else, its own address. */
  readonly memoryReference?: number;
  /** The bytes that a data breakpoint on this value watches. */
  readonly storage?: { readonly address: number; readonly size: number };
  /** Set for arrays, whose children can be asked for a page at a time. */
  readonly indexedCount?: number;
  children?(page?: Page, format?: ValueFormat): VariableView[];
  /** Stores the value of an expression here, and returns the changed row. */
  assign?(expression: string): VariableView;
}
