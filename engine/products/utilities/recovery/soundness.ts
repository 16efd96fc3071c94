/** Sets cross areas, so areas from different moments can point at records that are not there. This finds out. */
import type { CentralVersion } from '../../../dbms/central-version.js';
import { shareParts } from '../../../dictionary/joint-segment.js';
import { verify } from '../verify/verify.js';

/** The first fault of a segment as it stands, uncommitted changes included. */
export function firstFault(cv: CentralVersion, segment: string): string | undefined {
  const whole = cv.segments.stored(segment)?.segment.name ?? segment;
  const fault = verify(cv).faults.find((each) => shareParts(each.segment, whole));
  return fault && `At ${fault.place} in ${fault.area}: ${fault.message}`;
}

export function warnOfMismatch(cv: CentralVersion, segment: string, fault: string, remedy: string): void {
  cv.host.warn(
    `The areas of ${segment} no longer agree with each other. ${fault} ${remedy} Until then, do not update the segment. %verify lists every fault.`,
  );
}
