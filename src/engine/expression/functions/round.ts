/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/**
 * Rounds the number as it is printed, with halves away from zero. So 1.005 goes to 1.01, although the double nearest
 * to 1.005 is a little less.
 */
export function round(number: number, digits: number): number {
  const size = Math.abs(number);
  return Math.sign(number) * (roundByScaling(size, digits) ?? roundDigits(size, digits));
}

/**
 * Below 1e12, `scaled` is within 0.0003 of the printed number scaled, so away from a half both round to the same whole
 * number. Dividing that by an exact power of ten gives the double nearest to the decimal result.
 */
function roundByScaling(size: number, digits: number): number | undefined {
  const scale = POWERS_OF_TEN[digits];
  if (scale === undefined) return undefined;
  const scaled = size * scale;
  const whole = Math.round(scaled);
  return scaled < 1e12 && Math.abs(scaled - whole) < 0.499 ? whole / scale : undefined;
}

function roundDigits(size: number, digits: number): number {
  const [mantissa = '', exponent] = size.toExponential().split('e');
  const printed = mantissa.replace('.', '');
  const kept = Number(exponent) + 1 + digits;
  if (kept >= printed.length) return size;
  if (kept < 0) return 0;
  const whole = BigInt(printed.slice(0, kept)) + (printed[kept]! >= '5' ? 1n : 0n);
  return Number(`${whole}e${-digits}`);
}
