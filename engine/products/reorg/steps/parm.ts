/** PARM reads the cards and compares the two layouts. Whatever can be refused is refused here. */
import { type Diagnostic, IdmsError } from '../../../base/errors.js';
import type { CentralVersion } from '../../../dbms/central-version.js';
import type { Job } from '../audit.js';
import { type Card, readDeck } from '../cards.js';
import { bindLayouts, type Layouts } from '../layouts.js';
import { readRequest, type Request } from '../request.js';
import { checkRules } from '../rules.js';

const MARGIN = 38;
const RULER = 'V---+----1----+----2----+----3----+----4----+----5----+----6----+----7-V';
const CARD_LABELS = {
  statement: 'NKWP091I INPUT PARAMETER STATEMENT',
  continuation: 'NKWP092I CONTINUATION STATEMENT',
  comment: 'NKWP093I COMMENT STATEMENT',
  blank: 'NKWP095I BLANK PARAMETER STATEMENT',
};

export function parm(job: Job, cv: CentralVersion, source: string): { request: Request; layouts: Layouts } {
  const note = (text: string): void => cv.host.note(text);
  const deck = readDeck(source, note);
  let faults: readonly Diagnostic[] = [];
  try {
    const request = readRequest(deck, note);
    const layouts = bindLayouts(cv, request);
    checkRules(cv, request, layouts);
    return { request, layouts };
  } catch (error) {
    if (error instanceof IdmsError) faults = error.diagnostics;
    throw error;
  } finally {
    listCards(job, deck.cards, faults);
  }
}

/** Each card, with stars under its faults, and a verdict after each statement. */
function listCards(job: Job, cards: readonly Card[], faults: readonly Diagnostic[]): void {
  const message = ({ code = '', message: text }: Diagnostic): string => `${code.padEnd(8)} ${text}`;
  let faulty = false;
  job.print(' '.repeat(MARGIN) + RULER);
  for (const [i, { kind, text }] of cards.entries()) {
    job.print(CARD_LABELS[kind].padEnd(MARGIN) + text);
    if (kind === 'blank' || kind === 'comment') continue;
    for (const fault of faults) {
      if (fault.span?.line !== i + 1) continue;
      job.print(' '.repeat(MARGIN + fault.span.column - 1) + '*'.repeat(fault.span.length), message(fault));
      faulty = true;
    }
    if (
      cards.find((card, j) => j > i && card.kind !== 'blank' && card.kind !== 'comment')?.kind ===
      'continuation'
    )
      continue;
    job.print(
      faulty ? 'PARM044I ERROR(S) DETECTED IN PARAMETER STATEMENT' : 'PARM043I NO PARAMETER ERRORS DETECTED',
    );
    faulty = false;
  }
  job.print(
    'NKWP094I END OF PARAMETER INPUT',
    ...faults.filter(({ span }) => span === undefined).map(message),
  );
}
