// Three million flights by the airport that they left from. Run it with `npm start`.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { createContext } from 'foldspar';
import * as F from 'foldspar/functions';

const datasets = dirname(createRequire(import.meta.url).resolve('vega-datasets'));
const began = performance.now();

const flights = await createContext().read.parquet(join(datasets, '../data/flights-3m.parquet'));
const airports = flights
  .groupBy('origin')
  .agg(
    F.count('*').as('flights'),
    F.round(F.avg('delay'), 2).as('mean delay'),
    F.min('delay').as('min delay'),
    F.max('delay').as('max delay'),
    F.countDistinct('destination').as('destinations'),
  )
  .orderBy(F.col('flights').desc(), 'origin');
await airports.show(10);
const millis = performance.now() - began;

console.log(`\n${airports.explain()}\n`);
console.log(`From the file to the table in ${Math.round(millis)} ms.`);
