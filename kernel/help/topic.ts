/** One page of help. */
export interface Topic {
  readonly title: string;
  /** How it is written, a form to a line. */
  readonly syntax?: string;
  /** Text between backquotes is code. */
  readonly paragraphs: readonly string[];
  /** A whole cell that runs on the demo. A test runs every one. */
  readonly example?: string;
}
