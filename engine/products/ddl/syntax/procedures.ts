/**
 * Database procedures. The DBMS calls the two compression routines at the right times itself. Any other is a
 * program of the site that the schema came from: its clause is kept as it was written, and it is never called.
 */
import type { RecordDraft } from '../drafts.js';
import type { Mutable, Reader } from './reader.js';

type Keeper = Mutable<Pick<RecordDraft, 'kept'>>;
type Caller = Mutable<Pick<RecordDraft, 'name' | 'kept' | 'compression' | 'decompression'>>;

const [COMPRESSOR, EXPANDER] = ['IDMSCOMP', 'IDMSDCOM'];
const RECORD_VERBS = ['CONnect', 'DISCOnnect', 'ERAse', 'FINd', 'GET', 'MODify', 'STOre'] as const;

/** Reads the rest of a clause whose first word was consumed. It is kept unless `read` says that it has an effect. */
export function keptClause(reader: Reader, keeper: Keeper, read: () => unknown): void {
  const start = reader.mark() - 1;
  if (read() !== 'in effect') keeper.kept = [...(keeper.kept ?? []), reader.textFrom(start)];
}

function readMoment(reader: Reader): 'BEFORE' | 'AFTER' | 'ON' {
  const moment = reader.expectOneOf('BEFore', 'AFTer', 'ON');
  if (moment === 'ON') reader.skipNoise('ERRor', 'DURing');
  return moment;
}

function notCalled(reader: Reader, routine: string): void {
  reader.unused(`procedure ${routine}, which is kept but not called`);
}

export function readAreaCall(reader: Reader, area: Keeper): void {
  keptClause(reader, area, () => {
    const routine = reader.name('procedure');
    readMoment(reader);
    if (reader.acceptOneOf('REAdy', 'FINish', 'COMmit', 'ROLlback') === 'READY') {
      reader.skipNoise('FOR');
      reader.acceptOneOf('SHAred', 'PROtected', 'EXCLUSIVE');
      reader.acceptOneOf('UPDate', 'RETrieval');
    }
    // On a mainframe these calls let the compression routines free their work areas.
    if ([COMPRESSOR, EXPANDER].includes(routine)) reader.unused('CALL of a compression routine for an area');
    else notCalled(reader, routine);
  });
}

export function readRecordCall(reader: Reader, record: Caller): void {
  keptClause(reader, record, () => {
    const routine = reader.name('procedure', () => ['RECORD', record.name, 'CALL']);
    if (routine !== COMPRESSOR && routine !== EXPANDER) {
      readMoment(reader);
      reader.acceptOneOf(...RECORD_VERBS);
      notCalled(reader, routine);
      return;
    }
    const compresses = routine === COMPRESSOR;
    reader.expect(compresses ? 'BEFore' : 'AFTer');
    if (compresses) reader.expectOneOf('STOre', 'MODify');
    else reader.expect('GET');
    record[compresses ? 'compression' : 'decompression'] = routine;
    return 'in effect';
  });
}

/** What follows the word PROCEDURE. */
export function readProcedure(reader: Reader, record: Caller): void {
  keptClause(reader, record, () => {
    reader.skipNoise('NAMe', 'IS');
    const routine = reader.name('procedure', () => ['RECORD', record.name, 'CALL']);
    reader.skipNoise('IS', 'USEd', 'FOR');
    const compresses = reader.expectOneOf('COMpression', 'DECompression') === 'COMPRESSION';
    if (routine !== (compresses ? COMPRESSOR : EXPANDER)) {
      notCalled(reader, routine);
      return;
    }
    record[compresses ? 'compression' : 'decompression'] = routine;
    return 'in effect';
  });
}
