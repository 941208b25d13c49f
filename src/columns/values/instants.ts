import { isDate } from '../../base/realms.ts';

// An instant is milliseconds since the epoch, with its microseconds as the fraction: exactly `micros / 1000`. Equal
// instants must have equal bits, so a fraction is only ever made here, or by that one division.

/** Doubles tell microseconds apart up to this many milliseconds either side of 1970: from 1692 to 2248. */
const PRECISE_MILLIS = 2 ** 43;

/** The instant that is `micros`, from 0 to 999, after a whole millisecond. Far from 1970 they are dropped. */
export function withMicros(whole: number, micros: number): number {
  return micros === 0 || whole >= PRECISE_MILLIS || whole < -PRECISE_MILLIS ? whole : (whole * 1000 + micros) / 1000;
}

/** The instant for a whole number of microseconds since the epoch. */
export function millisOfMicros(micros: number | bigint): number {
  const near = Number(micros);
  if (Math.abs(near) < PRECISE_MILLIS * 1000) return near / 1000;
  if (!Number.isFinite(near)) return near;
  const exact = BigInt(micros);
  return Number(exact / 1000n - (exact % 1000n < 0n ? 1n : 0n));
}

/** The microseconds after the instant's whole millisecond, from 0 to 999. */
export const microsPast = (millis: number): number => Math.round((millis - Math.floor(millis)) * 1000);

export const microsOf = (millis: number): bigint => BigInt(Math.floor(millis)) * 1000n + BigInt(microsPast(millis));

/** The instant that is a whole number of milliseconds later. */
export const shifted = (millis: number, by: number): number => withMicros(Math.floor(millis) + by, microsPast(millis));

/** A base whose `this` is the given object, so that a subclass adds its private fields to that. */
const Existing = function (this: object, object: object) {
  return object;
} as unknown as new (
  object: object,
) => object;

/** A private field leaves a Date an ordinary one to all other code, and costs far less than a WeakMap. */
class Precise extends Existing {
  readonly #millis: number;

  constructor(date: Date, millis: number) {
    super(date);
    this.#millis = millis;
  }

  static millisOf(date: Date): number {
    const whole = date.getTime();
    return #millis in date && Math.floor(date.#millis) === whole ? date.#millis : whole;
  }
}

/** Gives a fresh Date the fraction of `millis`, whose whole part it already holds. */
export function makePrecise(date: Date, millis: number): Date {
  return Precise.millisOf(date) === millis ? date : (new Precise(date, millis) as unknown as Date);
}

/** A Date for the instant, rounded down, from which `millisOf` gets the microseconds back. */
export function dateAt(millis: number): Date {
  const whole = Math.floor(millis);
  return whole < millis ? makePrecise(new Date(whole), millis) : new Date(whole);
}

/** As `getTime`, with the microseconds of a Date that `dateAt` made. */
export const millisOf = (date: Date): number => Precise.millisOf(date);

/** Whether a value stands for null in a Dataset: null, undefined or an Invalid Date. */
export const isAbsent = (value: unknown): boolean => value == null || (isDate(value) && Number.isNaN(value.getTime()));
