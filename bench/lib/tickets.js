// Made-up tickets, with the views that each user would have of them.
import { randomFrom } from './flights.js';

export const ROWS_PER_OWNER = 20;
const RANKS = 1_000_000;
const orderBy = [{ column: 'rank' }];
const isOpen = { column: 'status', eq: 'open' };

export function ticket(id, rowCount, random) {
  const columns = {
    owner: `u${id % (rowCount / ROWS_PER_OWNER)}`,
    status: Math.floor(id / (rowCount / ROWS_PER_OWNER)) % 2 === 0 ? 'open' : 'closed',
    place: id,
    rank: random(RANKS),
    note: random(RANKS),
  };
  return { rowId: String(id), columns };
}

export function tickets(rowCount) {
  const random = randomFrom(1);
  return Array.from({ length: rowCount }, (_, id) => ticket(id, rowCount, random));
}

/** An open ticket of a user's. */
function ticketOf(user, rowCount, random) {
  return user + (2 * random(ROWS_PER_OWNER / 2) * rowCount) / ROWS_PER_OWNER;
}

/** For each kind of view: the nth view's arguments, and the id of a row that it alone shows. */
export const VIEW_KINDS = {
  eq: {
    view: (user) => ({ where: { and: [isOpen, { column: 'owner', eq: `u${user}` }] }, orderBy }),
    rowOf: ticketOf,
  },
  in: {
    view: (user) => ({ where: { and: [isOpen, { column: 'owner', in: [`u${user}`, `guest of u${user}`] }] }, orderBy }),
    rowOf: ticketOf,
  },
  range: {
    view: (at) => ({ where: { column: 'place', gte: at * 20, lt: (at + 1) * 20 }, orderBy }),
    rowOf: (at, _rowCount, random) => at * 20 + random(20),
  },
  offset: {
    view: (at) => ({ orderBy: [{ column: 'place' }], offset: at * 100 }),
    rowOf: (at, _rowCount, random) => at * 100 + random(100),
  },
};
