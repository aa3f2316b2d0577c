/** Every decimal of so many digits survives as a double. */
const SAFE_DIGITS = 15;

/** The number that prints with the same digits as the numeral, zeros at either end aside. Undefined if there is none. */
export function exactNumber(numeral: string): number | undefined {
  const number = Number(numeral);
  if (!Number.isFinite(number)) return undefined;
  if (numeral.length <= SAFE_DIGITS && !/e/i.test(numeral)) return number;
  return digitsOf(numeral) === digitsOf(String(number)) ? number : undefined;
}

function digitsOf(numeral: string): string {
  return /[1-9](\d*[1-9])?/.exec(numeral.split(/e/i, 1)[0]!.replace('.', ''))?.[0] ?? '';
}
