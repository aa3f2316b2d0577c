import { type Command, InvalidArgumentError, Option } from 'commander';

/** An option with its environment variable: `--allow-origin` is also `ROWCAST_ALLOW_ORIGIN`. */
export function flag(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`ROWCAST_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

/** commander takes any value of a switch's variable for "on", even `false`. Call this before parsing. */
export function readSwitchVariables(command: Command): void {
  for (const { envVar, isBoolean } of command.options.map((option) => ({
    envVar: option.envVar,
    isBoolean: option.isBoolean(),
  }))) {
    const value = envVar === undefined ? undefined : process.env[envVar];
    if (envVar === undefined || value === undefined) continue;
    if (value === '' || (isBoolean && /^(0|false|no|off)$/i.test(value))) delete process.env[envVar];
    else if (isBoolean && !/^(1|true|yes|on)$/i.test(value)) throw new Error(`${envVar} must be true or false.`);
  }
  for (const subcommand of command.commands) readSwitchVariables(subcommand);
}

/** For an option that may be repeated, or given a list with commas. */
export function commaList(text: string, earlier: readonly string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((item) => item.trim())
      .filter((item) => item !== ''),
  ];
}

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `Give a whole number, ${most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`}.`,
    );
  };
}

/** A number of bytes, with an optional unit: `64MB` is 64 × 1024 × 1024. */
export function byteCount(text: string): number {
  const [, digits, unit = ''] = /^(\d+)\s*(?:([kmg])i?)?b?$/i.exec(text) ?? [];
  if (!digits || Number(digits) === 0) throw new InvalidArgumentError('Give a size such as 500000, 64MB or 2GB.');
  return Number(digits) * 1024 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase());
}
