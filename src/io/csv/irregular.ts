// Lines that are not ordinary rows: what becomes of each, and the record that warnings are made from.
import type { Dialect } from './dialect.ts';
import { evidenceOf, TEXT } from './evidence.ts';

/**
 * A short row is kept, with nulls. A remark is left out, and so is a malformed row if the mode says so. The others
 * are kept as they are, and suspects.ts finds them.
 */
export type Irregularity = 'short' | 'remark' | 'malformed' | 'swallowing' | 'joined' | 'header';

/** The first line of one kind, and how many there are. */
export interface Occurrence {
  readonly offset: number;
  readonly problem: string;
  readonly column?: string;
  readonly count: number;
}

export type Irregularities = Partial<Record<Irregularity, Occurrence>>;

export function addIrregularity(all: Irregularities, kind: Irregularity, next: Occurrence): void {
  const known = all[kind];
  all[kind] = known ? { ...(next.offset < known.offset ? next : known), count: known.count + next.count } : next;
}

/** A comment, a rule, or a line between stars or brackets. */
const MARKED = /^(?:#(?:$|[\s#!])|\/\/|[-=*_~`]{2}|\* |\(\d+ \p{L})/u;

export function isMarked(firstCell: string): boolean {
  return MARKED.test(firstCell);
}

/** Whether a line with too few cells is prose, since its first cell has no place in the first column. */
export function isRemark(firstCell: string, cells: number, { firstColumn }: Dialect): boolean {
  if (isMarked(firstCell)) return true;
  if (firstColumn === 'values') return /\p{L}{2}/u.test(firstCell) && evidenceOf(firstCell) === TEXT;
  return cells === 1 && (firstColumn === 'words' ? /\S \S/ : /: |^©|(?:\S+ ){4}/).test(firstCell);
}
