// Rows and views in the manner of an application that shows each user their own.
import { randomFrom } from './arbitraries.js';

export function userViews(seed, userCount) {
  const random = randomFrom(seed);
  const pick = (...choices) => choices[random(choices.length)];
  const anyUser = () => {
    const user = random(userCount);
    return pick(user, user, String(user), `u${user}`, `U${user}`);
  };
  const owner = () => (random(20) === 0 ? pick(null, true, [1]) : anyUser());
  const day = () => `2024-${String(random(60)).padStart(2, '0')}`;

  const anyRow = () => {
    const cells = { owner: owner(), helper: anyUser(), status: pick('open', 'closed'), n: random(400) / 2, day: day() };
    return Object.fromEntries(Object.entries({ ...cells, note: random(9) }).filter(() => random(12) > 0));
  };
  const anchored = () => {
    const [n, ignoreCase] = [random(200), random(4) === 0];
    return pick(
      { column: 'owner', eq: owner(), ignoreCase },
      { column: 'owner', eq: anyUser() },
      { column: 'owner', in: Array.from({ length: random(4) }, owner), ignoreCase },
      { column: 'helper', eq: anyUser() },
      { column: 'n', gte: n, lt: n + random(30) },
      { and: [{ column: 'n', gt: n }, { and: [{ column: 'n', lte: n + random(30) }] }] },
      { column: pick('n', 'owner'), [pick('lt', 'gte')]: pick(n, String(n)) },
      { column: 'day', gte: day(), lte: day() },
    );
  };
  const isOpen = { column: 'status', eq: 'open' };
  const anyFilter = () =>
    pick(
      anchored(),
      { and: [isOpen, anchored()] },
      { and: [{ and: [anchored(), { column: 'note', ne: 3 }] }, isOpen] },
      { or: [anchored(), { and: [anchored(), isOpen] }] },
      pick({ or: [anchored(), { not: anchored() }] }, isOpen, {}),
    );
  const anyOrder = () => pick([], [{ column: 'n', ascending: random(2) === 0 }], [{ column: 'day' }, { column: 'n' }]);

  const anyWrite = (rows, rowCount) => {
    const rowId = String(random(rowCount));
    if (!rows.has(rowId)) return { rowId, columns: anyRow() };
    const set = Object.fromEntries([pick(...Object.entries({ note: 0, ...anyRow() }))]);
    return pick({ rowId, delete: true }, { rowId, columns: anyRow() }, { rowId, set }, { rowId, set });
  };
  return { random, pick, anyRow, anyFilter, anyOrder, anyWrite };
}
