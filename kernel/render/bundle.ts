/** One output, in each form that a front end might show. The plain text is always complete. */
export interface Bundle {
  readonly 'text/plain': string;
  readonly 'text/html'?: string;
  readonly 'image/svg+xml'?: string;
  readonly 'application/vnd.dataresource+json'?: object;
}
