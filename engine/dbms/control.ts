/** SUBSCHEMA-CTRL, the block in which the DBMS answers a program. */
import { type DbKey, NULL_DBKEY } from '../storage/dbkey.js';
import { type Culprits, OK, type Status } from './status.js';

export class Control {
  status: Status = OK;
  /** The record that was last reached, its type and its area. */
  dbkey: DbKey = NULL_DBKEY;
  recordName = '';
  areaName = '';
  /** What the last verb's failure concerned, and why it failed, in terms of this database. */
  error: Culprits = {};
  reason: string | undefined;
  /** Set by the program: the db-key near which a DIRECT record should go. */
  directDbkey: DbKey = NULL_DBKEY;
  /** How many verbs have been issued. */
  sequence = 0;
  /** What ACCEPT or RETURN gave, the page information that goes with it, and the key that RETURN gave. */
  returned: DbKey = NULL_DBKEY;
  returnedPageInfo = 0;
  returnedKey: Uint8Array | undefined;
}
