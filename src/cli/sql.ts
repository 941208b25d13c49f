import type { Command } from 'commander';
import type { DataFrame } from '../index.ts';
import { mentionsIn } from '../sql/index.ts';
import { addReadingOptions, type InputFlags, openEach } from './input.ts';
import { addQueryOutputOptions, emit, type OutputFlags } from './output.ts';
import { inSession } from './session.ts';

/** The table that needs no quotes. */
const STANDARD_INPUT = 'stdin';

const EXAMPLES = `
A path or a URL in single quotes is a table, and so is ${STANDARD_INPUT}. The reading options apply to each file that they suit.

Examples:
  foldspar sql "select city, sum(price * qty) as total from 'sales.csv' group by city order by total desc"
  foldspar sql "select name, count(*) from 'orders.parquet' join 'users.csv' using (id) group by all"
  cat events.jsonl | foldspar sql "select hour(time), count(*) from stdin group by 1 order by 1" --chart`;

export function addSqlCommand(program: Command): void {
  const command = program
    .command('sql')
    .description("run a query in Spark's SQL over files")
    .argument('<query>', 'such as "select count(*) from \'sales.csv\'"');
  addReadingOptions(addQueryOutputOptions(command))
    .addHelpText('after', EXAMPLES)
    .action((query: string, flags: InputFlags & OutputFlags) =>
      inSession(flags, async (session) => {
        const { tables, names, readsUnnamed } = mentionsIn('sql', query, 'statement');
        const given = tables.filter(({ name, isPath }) => isPath || name.toLowerCase() === STANDARD_INPUT);
        const paths = new Map(given.map(({ name, isPath }) => (isPath ? [name, name] : [STANDARD_INPUT, '-'])));
        const opened = await openEach(session, [...paths.values()], flags, {
          used: readsUnnamed ? undefined : names,
          numeric: [],
        });
        const bindings: Record<string, DataFrame> = Object.fromEntries(
          [...paths.keys()].map((name, i) => [name, opened[i]]),
        );
        session.bar.begin('Running');
        return emit(session, session.sc.sql(query, bindings), flags);
      }),
    );
}
