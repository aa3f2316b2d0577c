// The rules of docs/search.md in the plainest code, for the characters that the tests use.
// It shares nothing with the engine.

const UNSPACED = /[\u3040-\u30ff\u4e00-\u9fff\u0e00-\u0e7f]/u;

const plain = (text) =>
  text
    .normalize('NFD')
    .replaceAll(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .toLowerCase()
    .replaceAll('ß', 'ss');
const split = (text): string[] => text.split(/[^\p{L}\p{N}\p{M}]+/u).filter(Boolean);
const wordsOf = (text) => split(plain(text).replaceAll(new RegExp(UNSPACED, 'gu'), ' $& '));
const termsOf = (text) => [...new Set(split(plain(text).replaceAll(new RegExp(`${UNSPACED.source}+`, 'gu'), ' $& ')))];

/** Wrong, missing, extra and swapped characters between two lists of them. */
export function typosBetween(a, b) {
  const table: number[][] = [];
  for (let i = 0; i <= a.length; i++) {
    table.push([i]);
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      table[i][j] =
        i === 0
          ? j
          : Math.min(
              table[i - 1][j] + 1,
              table[i][j - 1] + 1,
              table[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
              isSwap ? table[i - 2][j - 2] + 1 : Infinity,
            );
    }
  }
  return table[a.length][b.length];
}

export const compareScores = (a, b) => a.reduce((order, part, at) => order || part - b[at], 0);
const bestOf = (scores) => scores.toSorted(compareScores)[0];

/** `[typos, 1 for a prefix]`, or undefined. */
export function fitOf(term, word, { typos = true, wholeWords = false }) {
  const [wanted, found] = [Array.from(term), Array.from(word)];
  const allowed = !typos || /\d/.test(term) ? 0 : Number(wanted.length >= 4) + Number(wanted.length >= 8);
  const fits = found.map((_, at) => [typosBetween(wanted, found.slice(0, at + 1)), Number(at + 1 < found.length)]);
  return bestOf(fits.filter(([count, isPrefix]) => count <= allowed && !(wholeWords && isPrefix)));
}

/** Gives a function from a row's cells to its score, which is undefined if the row does not match. */
export function scorer(match) {
  const remembered = (work) => {
    const known = new Map();
    return (key) => (known.has(key) ? known : known.set(key, work(key))).get(key);
  };
  const inTexts = termsOf(match.text).map((term) => {
    const fitOfWord = remembered((word) => fitOf(term, word, match));
    return remembered((text) => {
      const words = wordsOf(text);
      const fitAt = (place) => {
        if (!UNSPACED.test(term)) return fitOfWord(words[place]);
        return Array.from(term).every((character, at) => words[place + at] === character) ? [0, 0] : undefined;
      };
      return words.map((_, place) => ({ place, fit: fitAt(place) })).filter(({ fit }) => fit);
    });
  });
  return (cells) => {
    const scores = inTexts.map((inText) =>
      bestOf(
        (match.columns ?? Object.keys(cells)).flatMap((name, column) => {
          const cell = cells[name] ?? '';
          const text = typeof cell === 'string' ? cell : JSON.stringify(cell);
          return inText(text).map(({ fit, place }) => [...fit, match.columns ? column : 0, place, text.length]);
        }),
      ),
    );
    if (scores.includes(undefined)) return undefined;
    return [0, 1, 2, 3, 4].map((part) => scores.reduce((sum, score) => sum + score[part], 0));
  };
}
