import { IdmsError, located } from '../../engine/base/errors.js';
import { listOf, unknownName } from '../../engine/base/names.js';
import { findSchema, SCHEMAS } from '../../engine/dictionary/dictionary.js';
import type { Schema } from '../../engine/dictionary/schema.js';
import type { Catalog } from '../../engine/storage/catalog.js';
import { type Part, renderDiagram } from '../render/diagram/index.js';
import { wholeNumber } from './arguments.js';
import type { Call, Magic } from './magic.js';

const DEMO = 'EMPSCHM';

export const magic: Magic = {
  help: {
    usage: '[SCHEMA] [version=N] [area=NAME | record=NAME]',
    summary: 'Draws a schema as a Bachman diagram.',
    details: [
      'A box is a record, tinted by its area. An arrow is a set, from its owner to its members. A triangle owns a system index. A key under the picture explains the abbreviations.',
      'With no name it draws EMPSCHM, or the only schema that there is. With no `version=` it draws the highest.',
      '`area=` or `record=` draws a part: those records, their sets, and the other records of those sets. Either takes several names, with commas between them.',
    ],
    example: '%diagram EMPSCHM record=COVERAGE',
  },
  words: 1,
  options: ['version', 'area', 'record'],
  run(call, notebook) {
    const schema = chosenSchema(call, notebook.cv.catalog);
    notebook.show(renderDiagram(schema, chosenPart(call, schema)));
  },
};

function chosenSchema({ words: [word], options }: Call, catalog: Catalog): Schema {
  const name = word?.text.toUpperCase() ?? defaultName(catalog);
  const highest = located({ span: word?.span }, () => findSchema(catalog, name));
  const version = options.get('version');
  if (version === undefined) return highest;
  return located({ span: version.span }, () => findSchema(catalog, name, wholeNumber(version, 'version=')));
}

function defaultName(catalog: Catalog): string {
  const names = [...new Set(catalog.values(SCHEMAS).map(({ name }) => name))];
  if (names.includes(DEMO)) return DEMO;
  if (names.length === 1) return names[0];
  throw new IdmsError(
    names.length === 0
      ? {
          message: 'There is no valid schema to draw.',
          hint: '%%schema defines one, and %reset brings back the demo.',
        }
      : { message: '%diagram needs the name of a schema.', hint: `There are ${listOf(names, 'and')}.` },
  );
}

function chosenPart({ options }: Call, schema: Schema): Part | undefined {
  const [area, record] = [options.get('area'), options.get('record')];
  if (area !== undefined && record !== undefined)
    throw new IdmsError({ message: '%diagram takes area= or record=, not both.', span: record.span });
  const given = area ?? record;
  if (given === undefined) return undefined;
  const kind = area === undefined ? 'record' : 'area';
  const known = (area === undefined ? schema.records : schema.areas).map(({ name }) => name);
  const names = [
    ...new Set(
      given.text
        .toUpperCase()
        .split(',')
        .map((name) => name.trim()),
    ),
  ];
  if (names.includes(''))
    throw new IdmsError({
      message: `${kind}= takes a name, or several with only commas between them.`,
      span: given.span,
    });
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw unknownName(kind, unknown, known, given.span);
  return { kind, names };
}
