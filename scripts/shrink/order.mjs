// gzip spells a repeat by its distance, and finds none further back than 32 KB. So like texts should be neighbours.

const WINDOW = 32_768;
/** A phrase in more texts than this is always near. */
const MOST_HOLDERS = 60;
const ROUNDS = 2;

/** For each text, the sets of texts that share phrases with it, and how many phrases each set shares. */
function kinshipsOf(texts, phraseLength) {
  const holders = new Map();
  for (const [i, text] of texts.entries()) {
    for (let at = 0; at + phraseLength <= text.length; at++) {
      const phrase = text.slice(at, at + phraseLength);
      const list = holders.get(phrase) ?? holders.set(phrase, []).get(phrase);
      if (list.at(-1) !== i) list.push(i);
    }
  }
  const kinships = new Map();
  for (const members of holders.values()) {
    if (members.length < 2 || members.length > MOST_HOLDERS) continue;
    const key = members.join();
    (kinships.get(key) ?? kinships.set(key, { members, phrases: 0 }).get(key)).phrases++;
  }
  const byText = texts.map(() => []);
  for (const kinship of kinships.values()) for (const i of kinship.members) byText[i].push(kinship);
  return byText;
}

/** About the bits that a phrase takes, by the distance to its last use in steps of 32 bytes. */
const BITS = Float64Array.from({ length: WINDOW / 32 }, (_, step) => Math.log2(100 + 32 * step));
const UNMATCHED_BITS = 22;
const bitsAt = (distance) => (distance < WINDOW ? BITS[distance >> 5] : UNMATCHED_BITS);

/** For each two texts, the phrases that they share. A phrase counts for less the more texts have it. */
function likenessOf(kinships) {
  const likeness = kinships.map(() => new Float64Array(kinships.length));
  for (const { members, phrases } of new Set(kinships.flat()))
    for (const a of members) for (const b of members) if (a !== b) likeness[a][b] += phrases / (members.length - 1);
  return likeness;
}

/** One run of texts after the other, each facing the way that saves the most bits across the seam. */
function join(first, second, texts, likeness) {
  const saving = ([before, after]) => {
    let [bits, behind] = [0, 0];
    for (const a of before.toReversed()) {
      behind += texts[a].length;
      for (let i = 0, distance = behind; i < after.length && distance < WINDOW; distance += texts[after[i++]].length)
        bits += likeness[a][after[i]] * (UNMATCHED_BITS - bitsAt(distance));
    }
    return bits;
  };
  const ways = [first, first.toReversed()].flatMap((before) =>
    [second, second.toReversed()].map((after) => [before, after]),
  );
  const savings = ways.map(saving);
  return ways[savings.indexOf(Math.max(...savings))].flat();
}

/** Starts with a run for each text, and joins the two that are most alike for their size until one is left. */
function cluster(texts, kinships) {
  const likeness = likenessOf(kinships);
  const runs = new Set(texts.map(({ length }, id) => ({ id, order: [id], length, shared: likeness[id].slice() })));
  const findPartner = (run) => {
    run.score = -1;
    for (const other of runs) {
      const score = run.shared[other.id] / (run.length * other.length);
      if (other !== run && score > run.score) [run.partner, run.score] = [other, score];
    }
  };
  runs.forEach(findPartner);
  while (runs.size > 1) {
    const run = [...runs].reduce((best, next) => (next.score > best.score ? next : best));
    const { partner } = run;
    runs.delete(partner);
    run.order = join(run.order, partner.order, texts, likeness);
    run.length += partner.length;
    for (const other of runs) other.shared[run.id] = run.shared[other.id] += partner.shared[other.id];
    for (const other of runs) if (other.partner === run || other.partner === partner) findPartner(other);
  }
  return [...runs][0].order;
}

/** Where in `order`, which lacks it, the text would add the fewest bits. */
function bestPlace(text, order, texts, kinships) {
  const [starts, middles] = [new Int32Array(order.length + 1), new Int32Array(texts.length)];
  for (const [place, i] of order.entries()) {
    middles[i] = starts[place] + texts[i].length / 2;
    starts[place + 1] = starts[place] + texts[i].length;
  }
  const [bits, half] = [new Float64Array(starts.length), texts[text].length >> 1];
  for (const { members, phrases } of kinships[text]) {
    const others = members.filter((i) => i !== text).map((i) => middles[i]);
    const marks = Int32Array.of(-WINDOW, ...others, 2 ** 30).sort();
    for (let place = 0, next = 1; place < starts.length; place++) {
      while (marks[next] < starts[place]) next++;
      const before = starts[place] - marks[next - 1];
      const after = marks[next] - starts[place];
      bits[place] += phrases * (bitsAt(before + half) + bitsAt(after + half) - bitsAt(before + after));
    }
  }
  return bits.indexOf(Math.min(...bits));
}

/** The positions of the texts, in an order that brings together the phrases of this length that they share. */
export function orderForGzip(texts, phraseLength) {
  const kinships = kinshipsOf(texts, phraseLength);
  const order = cluster(texts, kinships);
  for (let round = 0; round < ROUNDS; round++) {
    for (const text of [...order]) {
      order.splice(order.indexOf(text), 1);
      order.splice(bestPlace(text, order, texts, kinships), 0, text);
    }
  }
  return order;
}
