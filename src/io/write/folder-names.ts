// The `key=value` folders of Spark and Hive. folder-keys.ts reads them back.
import { describeValue, FoldsparError } from '../../base/errors.ts';
import { isDate } from '../../base/realms.ts';
import { isPrimitive } from '../../base/values.ts';
import type { Field } from '../../columns/schema.ts';
import { isWide } from '../../columns/values/decimals.ts';
import { formatTyped } from '../../columns/values/format.ts';
import { NULL_TEXT } from '../folder-keys.ts';

/** What Spark escapes on any system. Both slashes are among them, so no value can lead out of the folder. */
const RESERVED = /[^ -~\u0080-\uffff]|["#%'*/:=?\\{[\]^<>|]|[ .]$/g;
const LONE_SURROGATE = /\p{Cs}/u;

const percent = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

/** Spark has no folder for empty text, and gives it that of null. */
export const isWrittenAsNull = (value: unknown): boolean => value === '' || value === NULL_TEXT;

export function folderName(field: Field & { readonly timeZone?: string }, value: unknown): string {
  const isPlain = isPrimitive(value) || isDate(value) || isWide(value);
  if (!isPlain || (typeof value === 'string' && LONE_SURROGATE.test(value)))
    throw new FoldsparError('TYPE_MISMATCH', `column ${field.name}: ${describeValue(value)} cannot name a folder`);
  const text = value == null || value === '' ? NULL_TEXT : formatTyped(value, field, field.timeZone);
  // Readers skip a folder that starts with a dot.
  return `${field.name.replace(RESERVED, percent).replace(/^\./, percent)}=${text.replace(RESERVED, percent)}`;
}
