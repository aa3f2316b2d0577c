/** Every decimal of so many digits survives as a double. */
export const SAFE_DIGITS = 15;

/**
 * Whether a double keeps every digit of a numeral in JavaScript's syntax. A whole number may be an
 * id, so it must print back as it is written. A fraction may also be a double that was printed long,
 * as 0.1 is by `%.17g`.
 */
export function isExact(numeral: string): boolean {
  if (numeral.length <= SAFE_DIGITS && !/e/i.test(numeral)) return true;
  const number = Number(numeral);
  if (!Number.isFinite(number)) return false;
  if (/^-?\d+$/.test(numeral)) return String(number) === numeral;
  const digits = significantDigits(numeral);
  if (digits === significantDigits(String(number))) return true;
  return digits.length <= 100 && digits === significantDigits(number.toPrecision(digits.length));
}

function significantDigits(numeral: string): string {
  const digits = numeral.split(/e/i, 1)[0]!.replaceAll(/\D/g, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end).replace(/^0+/, '');
}
