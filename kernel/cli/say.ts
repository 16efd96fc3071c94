/** Tells the user something in the command's own voice. Stdout is kept for what notebooks print. */
export function say(line: string): void {
  process.stderr.write(`idms-kernel: ${line}\n`);
}
