// The items of agg's flags: each is the name of a column, or else an expression in SQL.
import { Column } from '../api/dataset/column.ts';
import * as F from '../functions.ts';
import { FoldsparError } from '../index.ts';
import { mentionsIn, parseExpression } from '../sql/index.ts';

const TITLED = /^([^=:,()'`<>!]+)=(?!=)(.*)$/s;
/** Without any of these, an item that is no column is likelier to be a misspelt one than SQL. */
const LIKE_SQL = /[-+*/%<>=|('`[.]|::|\b(?:as|case|in|is)\b/i;

export const isLikeSql = (item: string): boolean => LIKE_SQL.test(item);

/** Splits `title=rest`. */
export function titled(item: string): readonly [title: string | undefined, rest: string] {
  const [, title, rest = item] = TITLED.exec(item) ?? [];
  return [title, rest];
}

/** An expression goes by its own alias, or else by its text. */
export function expressionIn(flag: string, text: string, title?: string): Column {
  const column = new Column(parseExpression(flag, text));
  return title !== undefined || !/\bas\s+(?:\w+|`.*`)\s*$/is.test(text) ? column.as(title ?? text.trim()) : column;
}

/** A key, or the operand of an aggregate. A column's name before `=` makes a comparison, and any other a title. */
export function termIn(flag: string, item: string, columns: readonly string[]): Column {
  if (columns.includes(item) || !isLikeSql(item)) return F.col(item);
  const [title, rest] = titled(item);
  if (title === undefined || columns.includes(title.trim())) return expressionIn(flag, item);
  return columns.includes(rest) ? F.col(rest).as(title) : expressionIn(flag, rest, title.trim());
}

/** The columns that items may read, for a reader's hints. Undefined if that may be any. */
export function columnsReadBy(items: readonly string[]): string[] | undefined {
  const all = [...items];
  for (const text of items.flatMap((item) => (isLikeSql(item) ? [item, titled(item)[1]] : []))) {
    try {
      const { names, readsUnnamed } = mentionsIn('', text, 'expression');
      if (readsUnnamed) return undefined;
      all.push(...names);
    } catch {
      // It is the name of a column, or is refused later.
    }
  }
  return all;
}

/** Runs `build`, whose errors then name a flag in place of a method. */
export function naming<T>(flag: string, build: () => T): T {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof FoldsparError) || error.message.startsWith('--')) throw error;
    throw new FoldsparError(error.code, `${flag}: ${error.message.replace(/^\w+: /, '')}`);
  }
}
