/**
 * What the protocol needs from a language. The protocol layer asks for one thing at a time and in order;
 * only `interrupt` may come while another call is under way. Offsets are UTF-16 indexes, as JavaScript counts.
 */

/** One output, keyed by MIME type. */
export type MimeBundle = object;

/** What a running cell gives to its front end. */
export type CellEvent =
  | { readonly kind: 'stream'; readonly name: 'stdout' | 'stderr'; readonly text: string }
  /** A display with an id can be replaced later by an `update`. */
  | { readonly kind: 'display'; readonly bundle: MimeBundle; readonly id?: string }
  | { readonly kind: 'update'; readonly bundle: MimeBundle; readonly id: string }
  | { readonly kind: 'result'; readonly bundle: MimeBundle }
  /** With `wait`, the old outputs stay until there is a new one, which avoids flicker. */
  | { readonly kind: 'clear'; readonly wait?: boolean }
  /** Help for the pager. */
  | { readonly kind: 'page'; readonly bundle: MimeBundle }
  /** Text for a new cell below this one. */
  | { readonly kind: 'next-input'; readonly text: string };

export interface CellError {
  readonly ename: string;
  readonly evalue: string;
  readonly traceback: readonly string[];
}

/** The front end, as a running cell sees it. */
export interface FrontEnd {
  emit(event: CellEvent): void;
  /** Asks the user for a line. Undefined if there is nobody to ask. */
  input(prompt: string): Promise<string | undefined>;
}

export interface Completions {
  readonly start: number;
  readonly end: number;
  readonly matches: readonly { readonly text: string; readonly type: string }[];
}

/** The language's part of a `kernel_info_reply`, in the protocol's spelling. */
export interface KernelInfo {
  readonly implementation: string;
  readonly implementation_version: string;
  readonly banner: string;
  readonly help_links: readonly { readonly text: string; readonly url: string }[];
  readonly language_info: Readonly<
    Record<'name' | 'version' | 'mimetype' | 'file_extension' | 'codemirror_mode' | 'pygments_lexer', string>
  >;
}

export interface Backend {
  readonly info: KernelInfo;
  /** Resolves, after the cell's last event, to its error if it failed. */
  execute(code: string, frontEnd: FrontEnd): Promise<CellError | undefined>;
  complete(code: string, cursor: number): Promise<Completions>;
  inspect(code: string, cursor: number): Promise<MimeBundle | undefined>;
  completeness(code: string): Promise<'complete' | 'incomplete' | 'invalid' | 'unknown'>;
  /** Asks the running cell to stop. Does nothing when there is none. */
  interrupt(): void;
}
