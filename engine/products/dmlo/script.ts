/**
 * A cell is a CLIST with no name: a list of commands, one to a line. Only its groups are checked beforehand.
 * A command is parsed when it is reached, since what it means may depend on those before it.
 */
import type { Span } from '../../base/errors.js';
import { splitLines } from '../../base/text.js';
import { fault } from './messages.js';
import { blockVerbOf, type BlockVerb } from './parser.js';

export interface Line {
  /** In its own columns, with any lines that continue it. */
  text: string;
  /** Of its first line, in the script. */
  readonly span: Span;
  /** For REPEAT, the index of its ENDR; for IFC, of its ELSE or ENDIF; for ELSE, of its ENDIF. */
  end?: number;
}

const MOST_NESTED = 9;
const COMMENT = /^\s*(\*|--|$)/;
const STARTS_MIDWAY = /^\s*(WITHIN|USING|TO|FROM|USAGE-MODE|DB-KEY|KEY\s+INTO|WHERE|AND|OR)(\s|$)/i;
const ENDS_MIDWAY = /(\s(WITHIN|USING|TO|FROM|IS|AND|OR)|\()\s*$/i;
const HAS_FREE_TEXT = /(^|\s)(PRINT|QUIT)\s/i;
const BARE_IF = /^\s*IF\s.*\s(EMPTY|MEMBER|THEN)(\n|$)/i;

export function readScript(source: string): Line[] {
  const lines: Line[] = [];
  for (const [index, raw] of splitLines(source).entries()) {
    const text = withoutSequenceColumns(raw).trimEnd();
    if (COMMENT.test(text)) continue;
    const column = text.search(/\S/) + 1;
    const last = lines.at(-1);
    if (last !== undefined && continues(last, text, column)) {
      const lineCount = last.text.split('\n').length;
      last.text += '\n'.repeat(index + 2 - last.span.line - lineCount) + text;
    } else lines.push({ text, span: { line: index + 1, column, length: text.length - column + 1 } });
  }
  pairGroups(lines);
  return lines;
}

/** A command on one line, for its echo. */
export function echoOf({ text }: Line): string {
  return text.trim().replace(/\s*\n\s*/g, ' ');
}

/** A numbered line of COBOL has its text in columns 7 to 72. */
function withoutSequenceColumns(line: string): string {
  return /^\d{6}([\s*]|$)/.test(line) ? ' '.repeat(6) + line.slice(6, 72) : line;
}

/** As in COBOL, a command that is indented under an IF belongs to it. */
function continues(last: Line, text: string, column: number): boolean {
  if (last.text.endsWith('.')) return false;
  if (BARE_IF.test(last.text) && column > last.span.column) return true;
  return !HAS_FREE_TEXT.test(last.text) && (STARTS_MIDWAY.test(text) || ENDS_MIDWAY.test(last.text));
}

function pairGroups(lines: readonly Line[]): void {
  const open: { verb: BlockVerb; line: Line }[] = [];
  const closerOf = (verb: BlockVerb): BlockVerb => (verb === 'REPEAT' ? 'ENDR' : 'ENDIF');
  for (const [index, line] of lines.entries()) {
    const verb = blockVerbOf(line.text);
    if (verb === undefined) continue;
    if (verb !== 'REPEAT' && verb !== 'IFC') {
      const group = open.pop();
      if (group === undefined)
        throw fault(
          'notAllowedHere',
          `This ${verb} has no ${verb === 'ENDR' ? 'REPEAT' : 'IFC'} before it.`,
          line.span,
        );
      if (verb === 'ELSE' ? group.verb !== 'IFC' : verb !== closerOf(group.verb))
        throw fault(
          'unclosedGroup',
          `The ${group.verb} before this ${verb} needs its ${closerOf(group.verb)} first.`,
          line.span,
        );
      group.line.end = index;
      if (verb !== 'ELSE') continue;
    }
    open.push({ verb, line });
    if (open.filter((group) => closerOf(group.verb) === closerOf(verb)).length > MOST_NESTED)
      throw fault('notAllowedHere', `${verb} nests at most ${MOST_NESTED} deep.`, line.span);
  }
  const group = open.pop();
  if (group !== undefined)
    throw fault('unclosedGroup', `This ${group.verb} has no ${closerOf(group.verb)}.`, group.line.span);
}
