import { findSchema, SQL_SCHEMAS } from '../dictionary/dictionary.js';
import type { SqlSchema } from '../dictionary/physical.js';
import type { Schema } from '../dictionary/schema.js';
import type { CentralVersion } from './central-version.js';

/**
 * The network schema that an SQL schema shows. The one that every schema has under its own name shows the highest
 * version, as DML and Culprit do. While the data does not fit that, it goes on showing the version that the data is in.
 */
export function shownSchema(
  { catalog, segments }: CentralVersion,
  { name, network }: SqlSchema,
): Schema | undefined {
  if (network === undefined) return undefined;
  const [named, highest] = [
    findSchema(catalog, network.name, network.version),
    findSchema(catalog, network.name),
  ];
  const pinned = named === highest || catalog.get(SQL_SCHEMAS, name) !== undefined;
  return pinned || segments.refusalAtHome(highest) !== undefined ? named : highest;
}
