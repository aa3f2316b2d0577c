import Sqlite from 'better-sqlite3';

export function load(flights) {
  const database = new Sqlite(':memory:');
  database.pragma('temp_store = MEMORY');
  database.exec(
    'CREATE TABLE flights (id INTEGER PRIMARY KEY, time INTEGER, delay INTEGER, distance INTEGER, origin TEXT, destination TEXT)',
  );
  const statement = database.prepare(
    `INSERT INTO flights VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET time = excluded.time, delay = excluded.delay,
     distance = excluded.distance, origin = excluded.origin, destination = excluded.destination`,
  );
  const upsert = ({ id, time, delay, distance, origin, destination }) =>
    statement.run(id, time, delay, distance, origin, destination);
  const upsertMany = database.transaction((batch) => batch.forEach(upsert));
  upsertMany(flights);
  return {
    database,
    upsert,
    upsertMany,
    openView({ column, descending, origin, offset }) {
      const order = `${column} ${descending ? 'DESC' : 'ASC'}`;
      // A partial index is the cheapest that serves a filtered view. Its condition cannot be a parameter.
      const where = origin ? `WHERE origin = '${origin}'` : '';
      database.exec(`CREATE INDEX bench ON flights (${order}) ${where}`);
      const page = database.prepare(`SELECT * FROM flights ${where} ORDER BY ${order}, id LIMIT 100 OFFSET ${offset}`);
      return { read: () => page.all(), close: () => database.exec('DROP INDEX bench') };
    },
  };
}
