/** All that the engine needs from the world around it. Every call is synchronous. */
export interface Host {
  /** The bytes of a file. Throws an `IdmsError` that names the path and the cause. */
  readFile(path: string): Uint8Array;
  /** Wall-clock time, in milliseconds since 1970. */
  now(): number;
  /** Whether the user has asked to stop. It is polled often, so it must be cheap. */
  interrupted(): boolean;
  /** Tells the user of something that the engine did, or left aside, unasked. */
  note(text: string): void;
  /** Tells the user of something that they may need to act on. */
  warn(text: string): void;
  /** Says how far a long job has come. It may be called often: the host decides what to show. */
  progress(task: string, done: number, total: number): void;
  /** Asks the user for a line of text. Undefined if there is nobody to ask. */
  prompt(question: string): string | undefined;
}
