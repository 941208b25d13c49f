import { setImmediate } from 'node:timers';

/** The next task, or the answer to one, often comes within this many turns. */
const TURNS = 80;
/** A turn leaves garbage, so there are no more of them than a prompt answer needs. */
const TURN_MILLIS = 0.1;
/** In case a user's tests have frozen the clock. */
const MOST_LOOKS = 5000;

let turnsLeft = 0;
let isTurning = false;

function turn(): void {
  isTurning = turnsLeft-- > 0;
  if (!isTurning) return;
  // The first turns take no time, as a message may be waiting already.
  const end = performance.now() + (turnsLeft < TURNS - 2 ? TURN_MILLIS : 0);
  for (let looks = 0; looks < MOST_LOOKS && performance.now() < end; looks++);
  setImmediate(turn);
}

export function stayAwake(awake: boolean): void {
  turnsLeft = awake ? TURNS : 0;
  if (!isTurning) turn();
}
