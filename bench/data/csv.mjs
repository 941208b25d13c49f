// Writes the benchmark CSV: `node bench/data/csv.mjs FILE MEGABYTES`. The same size always gives the same bytes.
import { closeSync, openSync, writeSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const CATEGORIES = ['books', 'garden', 'toys', 'grocery', 'electronics', 'clothing', 'sports', 'music', 'health'];
const NOTES = ['', '', '', 'gift', 'express delivery', '"fragile, keep upright"', '"left at ""door"""', '"two\nlines"'];

/** Sales with an id, a date, text of low and high cardinality, integers, decimals, empty cells and quoted text. */
export function writeSalesCsv(path, megabytes) {
  let state = 2463534242;
  const random = (range) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % range;
  };
  const days = Array.from({ length: 1461 }, (_, i) => new Date(Date.UTC(2021, 0, 1 + i)).toISOString().slice(0, 10));
  const file = openSync(path, 'w');
  let written = writeSync(file, 'id,day,region,category,customer,quantity,price,note\n');
  for (let id = 1; written < megabytes * 1e6; ) {
    let text = '';
    for (let row = 0; row < 2000; row++, id++) {
      const price = `${random(500)}.${random(10)}${random(10)}`;
      text += `${id},${days[random(days.length)]},R${random(100)},${CATEGORIES[random(CATEGORIES.length)]},`;
      text += `C${random(200_000)},${1 + random(20)},${price},${NOTES[random(NOTES.length)]}\n`;
    }
    written += writeSync(file, text);
  }
  closeSync(file);
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) writeSalesCsv(process.argv[2], Number(process.argv[3]));
