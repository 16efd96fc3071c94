export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Reports a fault that no front end can be told of. Jupyter copies a kernel's stderr into its own log. */
export function logFault(what: string, error: unknown): void {
  process.stderr.write(`${what}: ${messageOf(error)}\n`);
}
