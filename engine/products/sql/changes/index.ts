/** INSERT, UPDATE and DELETE. */
import type { StatementReader } from '../statement.js';
import { refuseUnbuilt } from '../syntax/tokens.js';

export const readChange: StatementReader = (scanner) => {
  refuseUnbuilt(scanner, { INSERT: 'INSERT', UPDATE: 'UPDATE', DELETE: 'DELETE' });
  return undefined;
};
