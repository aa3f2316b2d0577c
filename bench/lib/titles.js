import { readFileSync } from 'node:fs';
import { randomFrom } from './flights.js';

const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const INVENTED_NAMES = 200_000;

export function movieTitles() {
  const movies = JSON.parse(readFileSync(new URL('../node_modules/vega-datasets/data/movies.json', import.meta.url)));
  return movies.filter(({ Title }) => Title !== null).map(({ Title }) => String(Title));
}

/** Makes titles of one to four words of real ones, as often as those use them, and one invented name. Nearly all differ. */
export function titleMaker(seed) {
  const random = randomFrom(seed);
  const words = movieTitles().flatMap((title) => title.split(' '));
  const anyWord = () => words[random(words.length)];
  const anyLetters = () => anyWord().replaceAll(/\P{L}/gu, '');
  const names = Array.from(
    { length: INVENTED_NAMES },
    () => anyLetters().slice(0, 4) + anyLetters().slice(-4).toLowerCase(),
  );
  return () => {
    const title = Array.from({ length: 1 + random(4) }, anyWord);
    return title.toSpliced(random(title.length + 1), 0, names[random(names.length)]).join(' ');
  };
}

/** One letter wrong, missing, extra or swapped, in a word of at least `shortest` letters. Undefined if there is none. */
export function withTypo(title, shortest, random) {
  const words = [...title.matchAll(/[\p{L}\p{N}]+/gu)].filter(([word]) => word.length >= shortest && !/\d/.test(word));
  if (words.length === 0) return undefined;
  const { 0: word, index } = words[random(words.length)];
  for (;;) {
    const at = random(word.length);
    const [start, letter] = [word.slice(0, at), LETTERS[random(LETTERS.length)]];
    const typed = [
      start + letter + word.slice(at + 1),
      start + word.slice(at + 1),
      start + letter + word.slice(at),
      start + word.slice(at + 1, at + 2) + word[at] + word.slice(at + 2),
    ][random(4)];
    if (typed.toLowerCase() !== word.toLowerCase())
      return title.slice(0, index) + typed + title.slice(index + word.length);
  }
}
