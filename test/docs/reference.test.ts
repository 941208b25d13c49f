// Writes docs/reference.md from the registry. After changing an entry: npx vitest run test/docs/reference --update
import { afterAll, expect, test } from 'vitest';
import { Context } from '../../src/api/context/context.ts';
import { AGGREGATE_FAMILIES } from '../../src/functions/aggregate/registry.ts';
import { SCALAR_FAMILIES } from '../../src/functions/scalar/families.ts';
import type { Family, Signature } from '../../src/functions/signature.ts';
import { WINDOW_FAMILIES } from '../../src/functions/window/registry.ts';
import * as F from '../../src/functions.ts';

type Entry = Signature & { readonly command?: string };

const code = (text: string | undefined): string => (text ? `\`${text}\`` : '');

/** The one row that the examples of scalar functions are run on. */
const ROW = `{
  name: 'zoë DE vries',
  code: '-0042-',
  url: 'example.org/docs/42',
  note: null,
  price: 6.5,
  change: -7,
  day: new Date('2024-01-31'),
  time: new Date('2024-03-10T07:30:15.250Z'),
  tags: ['b', 'a', 'b'],
  address: { city: 'Gent', zip: 9000 },
}`;

/** The columns that aggregates and window functions are run on, and what stands for each of their arguments. */
const COLUMNS = '{ x: [1, 2, 2, 7], y: [9, 5, 4, null] }';
const OVER = ".over(F.Window.orderBy('x'))";
const ARGUMENTS: Readonly<Record<string, string>> = {
  ...{ column: "'x'", '...columns': "'x'", x: "'x'", y: "'y'", by: "'y'", condition: "F.col('x').gt(1)" },
  ...{ k: '2', n: '2', tiles: '3', fraction: '0.9' },
};

/** The call that a usage describes, without its optional arguments. */
const callOf = (usage: string): string =>
  usage.replace(/\((.*)\)/, (_, list: string) => {
    const required = list.split(', ').filter((name) => name !== '' && !name.endsWith('?'));
    return `(${required.map((name) => ARGUMENTS[name]).join(', ')})`;
  });

const sc = new Context({ threads: 1 });
afterAll(() => sc.stop());
const run = (source: string) => new Function('F', `return ${source}`)(F);

/** The example's values, as `show` prints them. */
async function resultOf(data: string, example: string): Promise<string> {
  const shown = await sc.createDataFrame(run(data)).select(run(example)).showString(9, { truncate: false });
  const rows = shown.split('\n').slice(3, -2);
  return rows
    .map((row) =>
      row
        .slice(1, -1)
        .split('|')
        .map((cell) => cell.trimEnd())
        .join(' '),
    )
    .map((text) => code(text.replace(/(\.\d{8})\d+/, '$1…')))
    .join(', ');
}

function table(rows: readonly string[][]): string {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const [head, ...body] = rows;
  const rule = widths.map((width) => '-'.repeat(width));
  return [head, rule, ...body]
    .map((row) => `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`)
    .join('\n');
}

async function sections(families: Readonly<Record<string, Family<Entry>>>, data: string, suffix = ''): Promise<string> {
  const parts: string[] = [];
  for (const [heading, family] of Object.entries(families)) {
    const rows: string[][] = [];
    for (const { doc, sql, command } of Object.values(family)) {
      if (!doc) continue;
      const call = doc.example ?? callOf(doc.usage);
      const example = `${code(call)} gives ${await resultOf(data, call + suffix)}`;
      rows.push([code(doc.usage), doc.summary, example, sql.map(code).join(', '), code(command)]);
    }
    const cells = [['Call', 'Meaning', 'Example', "In Spark's SQL", 'In `--agg`'], ...rows];
    const used = cells.map((row) => row.filter((_, i) => rows.some((each) => each[i] !== '')));
    if (rows.length > 0) parts.push(`### ${heading}\n\n${table(used)}`);
  }
  return parts.join('\n\n');
}

test('every scalar function of the API has an example', () => {
  const entries = Object.values<Family<Entry>>(SCALAR_FAMILIES).flatMap((family) => Object.entries(family));
  expect(entries.filter(([name, { doc }]) => doc && !doc.example?.includes(`.${name}(`))).toEqual([]);
});

test('the function reference says what the registry does', async () => {
  const text = `<!-- Generated from src/functions/ by test/docs/reference.test.ts. -->

# Function reference

\`F\` is \`foldspar/functions\`, and \`column\` before a dot is a Column. [Datasets](datasets.md#columns) says how to use them.

## Scalar functions

An operation on null gives null, unless its row says otherwise. Text is the name of a column in the
place of a \`column\`, and throughout the functions of numbers. Elsewhere it is a constant, for which a Column can stand unless it is a unit or a type. Positions in text
count code points. The examples are run on this row:

\`\`\`js
const row = ${ROW};
\`\`\`

${await sections(SCALAR_FAMILIES, `[${ROW}]`)}

## Aggregates

Aggregates skip nulls. With nothing left, a count is 0, a list is empty and the rest are null. Each also works over a
[window](spark.md#windows), and those with a name in \`--agg\` in [the command](cli.md). The examples are run on
\`${COLUMNS}\`.

${await sections(AGGREGATE_FAMILIES, COLUMNS)}

## Window functions

These work only over a [window](spark.md#windows) that has an \`orderBy\` and no frame. The examples are run on
the same columns, with \`${OVER}\`.

${await sections(WINDOW_FAMILIES, COLUMNS, OVER)}
`;
  await expect(text).toMatchFileSnapshot('../../docs/reference.md');
});
