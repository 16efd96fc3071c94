/** What makes a diagram readable, checked on its geometry for schemas of every shape. */
import assert from 'node:assert/strict';
import { findSchema } from '../../../../engine/dictionary/dictionary.js';
import type { Schema } from '../../../../engine/dictionary/schema.js';
import { routeChannel } from '../../../../kernel/render/diagram/channel.js';
import type { Rect } from '../../../../kernel/render/diagram/figures.js';
import { layOut } from '../../../../kernel/render/diagram/layout.js';
import { notate } from '../../../../kernel/render/diagram/notation.js';
import type { Line, Point, Scene } from '../../../../kernel/render/diagram/scene.js';
import { drawSheet } from '../../../../kernel/render/diagram/sheet.js';
import { TestNotebook } from '../../../support/notebook.js';
import { randomSchema, SHAPES } from './schemas.js';

const overlap = (a: Rect, b: Rect) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
const inside = (a: Rect, b: Rect) =>
  a.x >= b.x && a.y >= b.y && a.x + a.width <= b.x + b.width && a.y + a.height <= b.y + b.height;

/** Where each text of some SVG falls, in DejaVu Sans Mono: the widest of the diagram's fonts. */
function textsOf(svg: string, left = 0, top = 0) {
  const origins = [[left, top]];
  const texts = [];
  const tags =
    /<g transform="translate\((\S+) (\S+)\)">|<\/g>|<text x="(\S+)" y="(\S+)" font-size="([\d.]+)"(.*?)>(.*?)</g;
  for (const [tag, dx, dy, x, y, size, more, words] of svg.matchAll(tags)) {
    const [originX, originY] = origins.at(-1)!;
    if (tag === '</g>') origins.pop();
    else if (dx !== undefined) origins.push([originX + +dx, originY + +dy]);
    else {
      const width = words.length * +size * 0.603;
      const start = originX + +x - (more.includes('middle') ? width / 2 : 0);
      texts.push({ words, x: start, y: originY + +y - 0.8 * +size, width, height: +size });
    }
  }
  return texts;
}

function segmentsOf({ points }: Line) {
  return points.slice(1).map(([x, y], i) => {
    const [fromX, fromY] = points[i];
    assert.ok(x === fromX || y === fromY, 'A line is slanted.');
    return {
      x: Math.min(x, fromX),
      y: Math.min(y, fromY),
      width: Math.abs(x - fromX),
      height: Math.abs(y - fromY),
    };
  });
}

/** Lines that share an end are one arrow. */
function arrowsOf({ lines }: Scene) {
  const at = new Map<string, Line[]>();
  const ends = ({ points }: Line) => [points[0].join(), points.at(-1)!.join()];
  for (const line of lines) for (const end of ends(line)) at.set(end, [...(at.get(end) ?? []), line]);
  const left = new Set(lines);
  const arrows = [];
  for (const first of left) {
    const arrow = new Set([first]);
    for (const line of arrow) {
      left.delete(line);
      for (const end of ends(line)) for (const other of at.get(end)!) arrow.add(other);
    }
    arrows.push([...arrow]);
  }
  return arrows;
}

function check(schema: Schema) {
  const notation = notate(schema);
  const scene = layOut(notation);
  const figures = scene.figures.map((figure) => {
    const texts = textsOf(figure.drawing.source, figure.x, figure.y);
    return { ...figure, texts, name: texts[0].words, isBox: figure.drawing.source.includes('<rect') };
  });
  const boxes = figures.filter(({ isBox }) => isBox);
  assert.deepEqual(boxes.map(({ name }) => name).sort(), schema.records.map(({ name }) => name).sort());

  const arrows = arrowsOf(scene).map((lines) => ({ lines, segments: lines.flatMap(segmentsOf) }));
  const segments = arrows.flatMap((arrow) => arrow.segments);
  for (const figure of figures) {
    assert.ok(inside(figure, { ...scene, x: 0, y: 0 }), `${figure.name} is off the scene.`);
    for (const other of figures)
      assert.ok(other === figure || !overlap(figure, other), `${figure.name} is on ${other.name}.`);
    for (const text of figure.texts) assert.ok(inside(text, figure), `${text.words} overflows.`);
    for (const solid of figure.isBox ? [figure] : figure.texts)
      assert.ok(!segments.some((segment) => overlap(segment, solid)), `A line runs through ${figure.name}.`);
  }

  const thick = (s: Rect) =>
    s.width === 0 ? { ...s, x: s.x - 2, width: 4 } : { ...s, y: s.y - 2, height: 4 };
  let crossings = 0;
  arrows.forEach((arrow, i) => {
    for (const other of arrows.slice(i + 1).flatMap((each) => each.segments)) {
      for (const segment of arrow.segments.filter((each) => overlap(thick(each), thick(other)))) {
        assert.notEqual(
          segment.width === 0,
          other.width === 0,
          `Two sets run together at ${other.x}, ${other.y}.`,
        );
        crossings++;
      }
    }
  });

  // Read the picture back: what each arrow leaves, the label that it runs through, and what it points at.
  const boxAt = ([x, y]: Point) =>
    boxes.find((box) => x > box.x && x < box.x + box.width && (y === box.y || y === box.y + box.height))
      ?.name;
  const read = arrows.flatMap(({ lines, segments: own }) => {
    const labels = figures.filter(
      (figure) => !figure.isBox && own.some((segment) => overlap(segment, figure)),
    );
    assert.equal(labels.length, 1);
    const heads = lines.flatMap(({ points, arrow }) => (arrow ? [points.at(arrow === 'end' ? -1 : 0)!] : []));
    const tails = lines
      .flatMap(({ points }) => [points[0], points.at(-1)!])
      .filter((end) => !heads.includes(end));
    const owner = tails.flatMap((end) => boxAt(end) ?? []).join() || 'SYSTEM';
    return heads.map((head) => `${owner} ${labels[0].name} ${boxAt(head)}`);
  });
  const defined = schema.sets.flatMap(({ name, owner, members }) =>
    members.map(({ record }) => `${owner.kind === 'SYSTEM' ? 'SYSTEM' : owner.record} ${name} ${record}`),
  );
  assert.deepEqual(read.sort(), defined.sort());

  const sheet = drawSheet(notation, scene);
  const texts = textsOf(sheet.drawing.source);
  texts.forEach((text, i) => {
    assert.ok(inside(text, { ...sheet, x: 0, y: 0 }), `${text.words} is off the sheet.`);
    assert.ok(!texts.slice(i + 1).some((other) => overlap(text, other)), `${text.words} is on other text.`);
  });
  return { width: sheet.width, crossings, boxes };
}

describe('the layout of a diagram', () => {
  it('draws the demo with no crossing, owners above members, at the width of a notebook', async () => {
    const notebook = new TestNotebook();
    await notebook.ok('%reset');
    const schema = findSchema(notebook.cv.catalog, 'EMPSCHM');
    const { width, crossings, boxes } = check(schema);
    assert.ok(width <= 1000, `It is ${width} wide.`);
    assert.equal(crossings, 0);
    const top = (record: string) => boxes.find(({ name }) => name === record)!.y;
    for (const { owner, members } of schema.sets)
      assert.ok(owner.kind === 'SYSTEM' || members.every(({ record }) => top(record) > top(owner.record)));
  });

  for (const [name, schema] of Object.entries(SHAPES))
    it(`is readable for ${name}`, () => void check(schema));

  it('is readable for random schemas, full of forks and cycles', () => {
    for (let seed = 1; seed <= 12; seed++) check(randomSchema(seed, 2 + (seed % 13)));
  });

  it('steps one line aside where two change columns', () => {
    const routes = routeChannel([
      { tops: [0], bottoms: [40] },
      { tops: [40], bottoms: [0] },
    ]);
    assert.deepEqual(routes, [
      [
        { tops: [0], bottoms: [20], track: 0 },
        { tops: [20], bottoms: [40], track: 2 },
      ],
      [{ tops: [40], bottoms: [0], track: 1 }],
    ]);
  });
});
