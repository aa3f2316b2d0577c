export function figure(value) {
  if (typeof value !== 'number') return value ?? '-';
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export function printTable(header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.map(figure).join(' | ')} |`);
  console.log(`${lines.join('\n')}\n`);
}
