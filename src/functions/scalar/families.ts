// Every scalar function's entry. Other folders reach them through registry.ts.
import { entriesOf, type NameIn } from '../signature.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { CASTS } from './casts.ts';
import { CHOICES } from './choices.ts';
import { COMPARISONS } from './comparisons.ts';
import { CONDITIONS } from './conditions.ts';
import { DATE_ARITHMETIC } from './dates/arithmetic.ts';
import { DATE_CONVERSIONS } from './dates/conversions.ts';
import { DATE_PARTS } from './dates/parts.ts';
import { PERIODS } from './dates/periods.ts';
import { ZONES } from './dates/zones.ts';
import { DECIMALS } from './decimals.ts';
import type { ScalarFunction } from './definition.ts';
import { ARRAYS } from './nested/arrays.ts';
import { GENERATORS } from './nested/generators.ts';
import { STRUCTS } from './nested/structs.ts';
import { NUMBERS } from './numbers.ts';
import { RESHAPING } from './reshaping.ts';
import { SQL_SYNTAX } from './sql-syntax.ts';
import { TEXT } from './text/editing.ts';
import { MATCHING } from './text/matching.ts';
import { USER_DEFINED } from './user-defined.ts';

/** By their headings in docs/reference.md. */
export const SCALAR_FAMILIES = {
  Arithmetic: ARITHMETIC,
  Numbers: NUMBERS,
  Comparisons: COMPARISONS,
  Conditions: CONDITIONS,
  Choices: CHOICES,
  Casts: CASTS,
  Text: TEXT,
  'Searching text': MATCHING,
  'Parts of dates': DATE_PARTS,
  Periods: PERIODS,
  'Date arithmetic': DATE_ARITHMETIC,
  'Dates as text and numbers': DATE_CONVERSIONS,
  'Time zones': ZONES,
  Structs: STRUCTS,
  Arrays: ARRAYS,
  'Rows from arrays': GENERATORS,
  'Your own': USER_DEFINED,
  Decimals: DECIMALS,
  Reshaping: RESHAPING,
  'SQL syntax': SQL_SYNTAX,
};

export type ScalarName = NameIn<typeof SCALAR_FAMILIES>;

export const SCALARS = entriesOf<ScalarFunction>(SCALAR_FAMILIES);
