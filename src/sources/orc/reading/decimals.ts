/** Each decimal is a varint of any length with a scale of its own, since writers drop the zeros at its end. */
import { roundedDiv } from "../../../sql/functions/temporal/calendar.js";
import { typeSql, type DecimalType } from "../../../sql/types/data-type.js";
import { setNumber } from "../words.js";
import type { StripeStreams } from "./stripe.js";

const LONGEST_BYTES = 19;
/** So many hold 49 bits, which a number keeps. */
const EXACT_BYTES = 7;
const FARTHEST_SCALE = 100;
const POWERS = Array.from({ length: 16 }, (_, digits) => Number(`1e${digits}`));

/** Gives unscaled values in four words each if the precision is above 18, and otherwise in two. */
export function decimalReader(streams: StripeStreams, id: number, type: DecimalType): (count: number) => Int32Array {
  const input = streams.bytes(id, "data");
  const scaleRuns = streams.integers(id, "secondary", "signed");
  const stride = type.precision > 18 ? 2 : 1;
  const limit = 10n ** BigInt(type.precision);
  const exactLimit = Math.min(Number(limit), Number.MAX_SAFE_INTEGER);

  const large = (bytes: Uint8Array, shift: number): bigint => {
    if (Math.abs(shift) > FARTHEST_SCALE) throw new RangeError("a decimal has an impossible scale");
    const zigzag = bytes.reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 127), 0n);
    const digits = (zigzag >> 1n) ^ -(zigzag & 1n);
    const power = shift === 0 ? 1n : 10n ** BigInt(Math.abs(shift));
    const value = shift < 0 ? roundedDiv(digits, power) : digits * power;
    if (value > -limit && value < limit) return value;
    throw new RangeError(`a value does not fit in its type, ${typeSql(type)}`);
  };

  return (count) => {
    const scales = scaleRuns.ints(count);
    const words = new Int32Array(2 * stride * count);
    const longs = new BigInt64Array(words.buffer);
    for (let row = 0; row < count; row++) {
      input.have(LONGEST_BYTES);
      const { bytes, at: start } = input;
      let zigzag = 0;
      for (let weight = 1, byte = 128; byte > 127; weight *= 128) {
        if (input.at - start === LONGEST_BYTES) throw new RangeError("a decimal has too many digits");
        byte = bytes[input.at++];
        zigzag += (byte & 127) * weight;
      }
      input.check();
      const shift = type.scale - scales[row];
      const isExact = input.at - start <= EXACT_BYTES && shift >= 0 && shift < POWERS.length;
      const value = isExact ? (bytes[start] & 1 ? -(zigzag + 1) / 2 : zigzag / 2) * POWERS[shift] : Infinity;
      if (Math.abs(value) < exactLimit) {
        setNumber(words, stride * row, value);
        if (stride === 2 && value < 0) setNumber(words, 2 * row + 1, -1);
      } else {
        const exact = large(bytes.subarray(start, input.at), shift);
        longs[stride * row] = exact;
        if (stride === 2) longs[2 * row + 1] = exact >> 64n;
      }
    }
    return words;
  };
}
