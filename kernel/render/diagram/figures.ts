/**
 * The two figures of the diagram, a record's box and a set's label, with their sizes. All text is monospaced,
 * so its width is known without a browser to measure it.
 */
import { type Markup, markup } from '../html.js';
import type { MemberNote, RecordNote, SetNote } from './notation.js';

export interface Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Figure {
  readonly width: number;
  readonly height: number;
  /** Draws it with its top left corner at 0, 0. */
  readonly drawing: Markup;
}

export interface Tint {
  readonly stroke: string;
  readonly strong: string;
  readonly pale: string;
}

export const INK = {
  text: '#1c2430',
  soft: '#4d5868',
  line: '#5b6675',
  rule: '#d8dde4',
  paper: '#ffffff',
} as const;
export const NO_TINT: Tint = { stroke: '#8a94a1', strong: '#e9ecf0', pale: '#f9fafb' };

const TINTS: readonly Tint[] = [
  { stroke: '#3f74b5', strong: '#cfe1f7', pale: '#f3f8fe' },
  { stroke: '#b57a22', strong: '#fae3b8', pale: '#fffaf0' },
  { stroke: '#3d8a5f', strong: '#cbead6', pale: '#f3fbf6' },
  { stroke: '#8460b0', strong: '#e2d6f4', pale: '#f9f6fe' },
  { stroke: '#bb5560', strong: '#f8d5d8', pale: '#fef6f6' },
  { stroke: '#2c8791', strong: '#c5e9ed', pale: '#f1fafb' },
  { stroke: '#7d8528', strong: '#e5eab9', pale: '#fafbef' },
  { stroke: '#ad5493', strong: '#f4d6eb', pale: '#fdf5fb' },
  { stroke: '#87674f', strong: '#e8dacd', pale: '#fbf8f4' },
  { stroke: '#5a6b80', strong: '#d7dee8', pale: '#f6f8fb' },
];

export function tintOf(area: number): Tint {
  return TINTS[area % TINTS.length];
}

export const FONT = "Menlo,Consolas,'DejaVu Sans Mono','Liberation Mono',monospace";
/** The width of a character, in ems: a little more than any of those fonts takes. */
const ADVANCE = 0.605;

export interface Type {
  readonly size: number;
  readonly bold?: boolean;
  readonly fill?: string;
}

export const SMALL: Type = { size: 10, fill: INK.soft };
const CELL: Type = { size: 10 };
const RECORD_NAME: Type = { size: 12, bold: true };
const SET_NAME: Type = { size: 10.5, bold: true };

export function textWidth(content: string, { size }: Type): number {
  return Math.ceil(content.length * size * ADVANCE);
}

/** `y` is the middle of the line. */
export function text(content: string, x: number, y: number, type: Type, centred = false): Markup {
  const { size, bold, fill } = type;
  const style = [
    bold && markup` font-weight="700"`,
    fill !== undefined && markup` fill="${fill}"`,
    centred && markup` text-anchor="middle"`,
  ];
  return markup`<text x="${x}" y="${y + Math.round(size * 0.35)}" font-size="${size}"${style}>${content}</text>`;
}

export function moved(x: number, y: number, drawing: Markup): Markup {
  return markup`<g transform="translate(${x} ${y})">${drawing}</g>`;
}

const BOX = { width: 156, name: 23, row: 17, line: 12, padding: 7, radius: 4 } as const;

export function recordFigure(record: RecordNote, tint: Tint, leastWidth = 0): Figure {
  const { name, placedBy, duplicates, area, outside } = record;
  const cellWidth = (content: string): number => textWidth(content, CELL) + 2 * BOX.padding;
  const facts = [record.id, record.storageMode, record.length, record.locationMode];
  const factsWidth = facts.reduce((sum, fact) => sum + cellWidth(fact), 0);
  const optionWidth = duplicates === '' ? 0 : cellWidth(duplicates);
  const width = Math.max(
    BOX.width,
    leastWidth,
    textWidth(name, RECORD_NAME) + 2 * BOX.padding,
    factsWidth,
    ...placedBy.map((key) => cellWidth(key) + optionWidth),
    cellWidth(area),
  );
  const keyTop = BOX.name + BOX.row;
  const areaTop = keyTop + BOX.row + Math.max(placedBy.length - 1, 0) * BOX.line;
  const height = areaTop + BOX.row;

  let rules = [BOX.name, keyTop, areaTop].map((y) => `M0 ${y}H${width}`).join('');
  const texts = [text(name, width / 2, BOX.name / 2 + 0.5, RECORD_NAME, true)];
  let left = 0;
  for (const fact of facts) {
    const share = cellWidth(fact) + (width - factsWidth) / facts.length;
    if (left > 0) rules += `M${Math.round(left)} ${BOX.name}V${keyTop}`;
    texts.push(text(fact, Math.round(left + share / 2), BOX.name + BOX.row / 2, CELL, true));
    left += share;
  }
  texts.push(...placedBy.map((key, i) => text(key, BOX.padding, keyTop + BOX.row / 2 + i * BOX.line, CELL)));
  if (duplicates !== '') {
    rules += `M${width - optionWidth} ${keyTop}V${areaTop}`;
    texts.push(text(duplicates, width - optionWidth / 2, (keyTop + areaTop) / 2, CELL, true));
  }
  texts.push(text(area, BOX.padding, areaTop + BOX.row / 2, SMALL));

  const r = BOX.radius;
  const header = `M0 ${BOX.name}V${r}Q0 0 ${r} 0H${width - r}Q${width} 0 ${width} ${r}V${BOX.name}Z`;
  const outline = markup`width="${width}" height="${height}" rx="${r}"`;
  const drawing = markup`
    <rect ${outline} fill="${outside ? INK.paper : tint.pale}"/>
    <path d="${header}" fill="${outside ? tint.pale : tint.strong}"/>
    <path d="${rules}" stroke="${tint.stroke}" stroke-opacity=".4"/>
    <rect ${outline} fill="none" stroke="${tint.stroke}" stroke-width="1.25"${outside && markup` stroke-dasharray="5 3"`}/>
    ${texts}`;
  return { width, height, drawing };
}

/** A set's line runs down through its label this far from the left edge, with the words to its right. */
const LINE_OFFSET = 4;
export const TRIANGLE = { width: 18, height: 15 } as const;
const LABEL = { gap: 7, line: 12, columns: 24 } as const;

/** The mark of a system-owned index, with its apex at `x`, `y`. */
export function triangle(x: number, y: number, tint: Tint): Markup {
  const { width, height } = TRIANGLE;
  return markup`<path d="M${x} ${y}l${width / 2} ${height}h${-width}Z" fill="${tint.strong}" stroke="${tint.stroke}" stroke-width="1.25" stroke-linejoin="round"/>`;
}

export interface Label extends Figure {
  readonly lineAt: number;
}

/** With a tint, it is a system-owned index, whose line starts under its triangle. */
export function setLabel({ name, members }: SetNote, tint?: Tint): Label {
  const options = members.map(optionLines);
  const alike = options.every((each) => each.join() === options[0].join());
  const lines = alike ? options[0] : members.flatMap(({ record }, i) => [`${record}:`, ...options[i]]);
  const lineAt = tint === undefined ? LINE_OFFSET : TRIANGLE.width / 2;
  const [left, top] = [lineAt + LABEL.gap, TRIANGLE.height + 2];
  const nameLeft = tint === undefined ? left : TRIANGLE.width + 4;
  const indent = (line: string): number => (alike || line.endsWith(':') ? left : left + LABEL.gap);
  return {
    width: Math.max(
      nameLeft + textWidth(name, SET_NAME),
      ...lines.map((line) => indent(line) + textWidth(line, SMALL)),
    ),
    height: top + lines.length * LABEL.line,
    lineAt,
    drawing: markup`${[
      tint && triangle(lineAt, 0, tint),
      text(name, nameLeft, top - 1 - LABEL.line / 2, SET_NAME),
      lines.map((line, i) => text(line, indent(line), top + (i + 0.5) * LABEL.line, SMALL)),
    ]}`,
  };
}

/** `NPO MA FIRST` is one line. A sort key starts a new one, and its duplicates option never stands alone. */
function optionLines({ pointers, membership, order }: MemberNote): string[] {
  const options = `${pointers} ${membership}`;
  if (order.length === 1) return [`${options} ${order[0]}`];
  const lines = [order[0]];
  order.slice(1).forEach((piece, i) => {
    const joined = `${lines[lines.length - 1]} ${piece}`;
    if (joined.length <= LABEL.columns || i === order.length - 2) lines[lines.length - 1] = joined;
    else lines.push(piece);
  });
  return [options, ...lines];
}
