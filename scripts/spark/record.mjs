// Records Spark's answers to the cases of test/spark/cases/ that are new or changed. Delete a record to redo all of it.
// Usage: PYTHON=<a Python with pyspark> node scripts/spark/record.mjs [suite...]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { SUITES } from '../../test/spark/cases/index.mjs';
import { programOf } from '../../test/spark/program.mjs';

/** Spark's version, and then its answer to each program. */
async function* ask(programs) {
  const script = fileURLToPath(new URL('answer.py', import.meta.url));
  const python = spawn(process.env.PYTHON ?? 'python3', ['-B', script], { stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(python, 'close');
  python.stdin.end(JSON.stringify(programs.map(({ tree }) => tree)));
  try {
    for await (const line of createInterface({ input: python.stdout })) yield JSON.parse(line);
    const [status] = await closed;
    if (status !== 0) throw new Error(`answer.py ended with status ${status}`);
  } finally {
    python.kill();
  }
}

async function record(suite) {
  const file = new URL(`../../test/spark/${suite}.record.json`, import.meta.url);
  let { spark, answers } = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : { answers: {} };
  const programs = await Promise.all(SUITES[suite].map(async (c) => ({ title: c.title, ...(await programOf(c)) })));
  const isRecorded = ({ title, digest }) => answers[title]?.digest === digest;
  const save = () => {
    const lines = programs
      .filter(isRecorded)
      .map(({ title }) => `${JSON.stringify(title)}:${JSON.stringify(answers[title])}`);
    writeFileSync(file, `{"spark":${JSON.stringify(spark)},"answers":{\n${lines.join(',\n')}\n}}\n`);
  };
  const missing = programs.filter((program) => !isRecorded(program));
  console.log(`${suite}: ${missing.length} of ${programs.length} cases to record`);
  if (missing.length === 0) return save();

  const replies = ask(missing);
  const { value: version } = await replies.next();
  if (spark && spark !== version) {
    await replies.return();
    throw new Error(`${suite}.record.json is from Spark ${spark}: delete it to record with ${version}`);
  }
  spark = version;
  for await (const answer of replies) {
    const { title, digest } = missing.shift();
    answers[title] = { digest, ...answer };
    save();
  }
}

const chosen = process.argv.slice(2);
for (const suite of chosen.length > 0 ? chosen : Object.keys(SUITES)) await record(suite);
