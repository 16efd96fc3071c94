/** An open file. Each call throws an `IdmsError` that names the path and the cause. */
export interface HostFile {
  size(): number;
  /** Shorter than `length` only at the end of the file. */
  read(at: number, length: number): Uint8Array;
  write(at: number, bytes: Uint8Array): void;
  /** Returns once all that was written would survive a loss of power. */
  sync(): void;
  truncate(size: number): void;
  close(): void;
}

/** All that the engine needs from the world around it. Every call is synchronous. */
export interface Host {
  /** The bytes of a file. Throws an `IdmsError` that names the path and the cause. */
  readFile(path: string): Uint8Array;
  hasFile(path: string): boolean;
  /** A file that is open for update is this host's alone until it is closed: nobody else can open or replace it. */
  openFile(path: string, mode: 'read' | 'update'): HostFile;
  /** Makes or replaces a file, all at once and only if `fill` returns. */
  createFile(path: string, fill: (file: HostFile) => void): void;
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
