/** Every finite double is a whole multiple of 2^-1074. */
const UNIT_EXPONENT = 1074n;
/** Below this, no sum of as many rows as fit in memory can overflow a double. */
const HUGE = 2 ** 960;

/**
 * A sum of doubles with no rounding error, so that adding -x undoes adding x.
 *
 * It keeps a few doubles whose bits do not overlap and whose true sum is the total (Shewchuk's
 * expansions). That works because the rounding error of one addition is itself a double.
 */
export class ExactSum {
  /** Ascending by magnitude. */
  readonly #parts: number[] = [];
  #hugeUnits = 0n;

  add(value: number): void {
    if (Math.abs(value) >= HUGE) {
      this.#hugeUnits += toUnits(value);
      return;
    }
    const parts = this.#parts;
    let total = value;
    let kept = 0;
    for (let at = 0; at < parts.length; at++) {
      const part = parts[at]!;
      const rounded = total + part;
      const partAsAdded = rounded - total;
      const error = total - (rounded - partAsAdded) + (part - partAsAdded);
      if (error !== 0) parts[kept++] = error;
      total = rounded;
    }
    parts[kept++] = total;
    if (parts.length > kept) parts.length = kept;
  }

  addSum(other: ExactSum): void {
    for (const part of other.#parts) this.add(part);
    this.#hugeUnits += other.#hugeUnits;
  }

  /** The total, rounded once. It is infinite if no double can hold it. */
  value(): number {
    const [low = 0, high = 0] = this.#parts;
    if (this.#hugeUnits === 0n && this.#parts.length <= 2) return low + high + 0;
    return fromUnits(this.#units());
  }

  dividedBy(count: number): number {
    const total = this.value();
    return Number.isFinite(total) ? total / count + 0 : fromUnits(this.#units() / BigInt(count));
  }

  #units(): bigint {
    return this.#parts.reduce((units, part) => units + toUnits(part), this.#hugeUnits);
  }
}

const bits = new DataView(new ArrayBuffer(8));

function toUnits(value: number): bigint {
  bits.setFloat64(0, Math.abs(value));
  const exponent = bits.getBigUint64(0) >> 52n;
  const fraction = BigInt.asUintN(52, bits.getBigUint64(0));
  const units = exponent === 0n ? fraction : (fraction | (1n << 52n)) << (exponent - 1n);
  return value < 0 ? -units : units;
}

/** Keeps the top 60 bits or so, and sets the lowest if any below it are set: enough to round right. */
function fromUnits(units: bigint): number {
  if (units < 0n) return -fromUnits(-units);
  const dropped = BigInt(Math.max(0, units.toString(16).length * 4 - 64));
  const top = units >> dropped;
  const rounded = Number(top << dropped === units ? top : top | 1n);
  // Two factors, since 2 to the whole exponent may itself be out of range.
  const exponent = Number(dropped - UNIT_EXPONENT);
  const half = Math.trunc(exponent / 2);
  return rounded * powerOfTwo(half) * powerOfTwo(exponent - half);
}

/** Made from bits, since `**` need not be exact. */
function powerOfTwo(exponent: number): number {
  bits.setBigUint64(0, BigInt(exponent + 1023) << 52n);
  return bits.getFloat64(0);
}
