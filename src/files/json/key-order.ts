/** The keys of a valid JSON object as they are written. A parsed object puts names such as "2024" first. */
export function keysInOrder(json: string): string[] {
  const keys: string[] = [];
  let depth = 0;
  for (const [token, key, colon] of json.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (key === undefined) depth += token === '{' ? 1 : -1;
    else if (colon && depth === 1) keys.push(JSON.parse(key) as string);
  }
  return keys;
}
