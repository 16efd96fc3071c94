/**
 * A schema may find its areas in several segments. For as long as it is bound they are one *joint* segment, named
 * after them all (`CUSTSEG+REFSEG`), so that whatever works on a database need not know how many there are.
 */
import type { Segment } from './physical.js';

const JOIN = '+';

/** One segment is its own joint. An area name that two of them have belongs to neither. */
export function joinSegments(segments: readonly Segment[]): Segment {
  if (segments.length === 1) return segments[0];
  const parts = [...segments].sort((a, b) => (a.name < b.name ? -1 : 1));
  const all = parts.flatMap(({ areas }) => areas);
  return {
    name: parts.map(({ name }) => name).join(JOIN),
    pageGroup: parts[0].pageGroup,
    maxRecords: parts[0].maxRecords,
    areas: all.filter((area) => !all.some((other) => other !== area && other.name === area.name)),
    parts,
  };
}

/** The real segments, each with its areas as the joint one has them. */
export function partsOf(segment: Segment): Segment[] {
  return (
    segment.parts?.map((part) => ({
      ...part,
      areas: part.areas.map((area) => segment.areas.find(({ name }) => name === area.name) ?? area),
    })) ?? [segment]
  );
}

export function partHolding(segment: Segment, area: string): Segment {
  return segment.parts?.find(({ areas }) => areas.some(({ name }) => name === area)) ?? segment;
}

/** The names of the real segments that a segment's name stands for. */
export function partNames(name: string): string[] {
  return name.split(JOIN);
}

export function shareParts(a: string, b: string): boolean {
  return partNames(a).some((part) => partNames(b).includes(part));
}
