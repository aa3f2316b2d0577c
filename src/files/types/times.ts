export interface Time {
  readonly hour: number;
  readonly minute: number;
  readonly second: string | undefined;
  readonly fraction: string;
  /** `Z`, an offset such as `+01:00`, or empty. */
  readonly zone: string;
}

/** How the times of one column are written, so that their text sorts by time. */
export interface TimeStyle {
  readonly hasSeconds: boolean;
  readonly fractionDigits: number;
  readonly movesToUtc: boolean;
}

const CLOCK = String.raw`(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s?(?:([ap])\.?m\.?)?`;
export const TIME_AFTER_DATE = new RegExp(
  String.raw`(?:T|,? (?:at )?)${CLOCK} ?(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?$`,
  'i',
);
const TIME_ALONE = new RegExp(`^${CLOCK}$`, 'i');

/** `9:30`, `21:30:05` or `9 pm`, with no date. */
export function parseTimeOfDay(text: string): Time | undefined {
  const clock = TIME_ALONE.exec(text.replace(/^(\d\d?)(?=\s?[ap]\.?m)/i, '$1:00'));
  return clock ? timeOf(clock) : undefined;
}

export function timeOf([, hourText, minuteText, second, fraction = '', half, zoneText]: RegExpExecArray):
  Time | undefined {
  const written = Number(hourText);
  const minute = Number(minuteText);
  if (written > (half ? 12 : 23) || minute > 59 || Number(second ?? 0) > 60) return undefined;
  const hour = half ? (written % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : written;
  if (zoneText === undefined) return { hour, minute, second, fraction, zone: '' };
  const [, hours, minutes = '00'] = /([+-]\d\d):?(\d\d)?/.exec(zoneText) ?? [];
  if (Math.abs(Number(hours ?? 0)) > 14 || Number(minutes) > 59) return undefined;
  return { hour, minute, second, fraction, zone: hours === undefined ? 'Z' : `${hours}:${minutes}` };
}

/** The parts of a time's ISO 8601 text. */
export function timeParts(time: Time, style: TimeStyle): string[] {
  const fraction = time.fraction.padEnd(style.fractionDigits, '0');
  const seconds = style.hasSeconds ? `:${time.second ?? '00'}` : '';
  return [twoDigits(time.hour), ':', twoDigits(time.minute), seconds, fraction && `.${fraction}`, time.zone];
}

export function twoDigits(number: number): string {
  return number < 10 ? `0${number}` : String(number);
}
