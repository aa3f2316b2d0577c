import { type Client, escapeIdentifier } from 'pg';
import { SetupError, codeOf } from '../errors.js';

/** A type, or what a domain or an array is made of. */
export interface TypeLayer {
  readonly oid: number;
  readonly isArray: boolean;
  readonly delimiter: string;
  /** A digest of an enum's labels. Renaming one changes rows with no word in the stream. */
  readonly labels: string | null;
}

export interface CatalogColumn {
  readonly name: string;
  /** From the column's own type inward. */
  readonly type: readonly TypeLayer[];
  readonly isGenerated: boolean;
  /** Changes whenever the column is altered. */
  readonly revision: string;
}

export interface UniqueIndex {
  readonly columns: string[];
  readonly isPrimary: boolean;
  readonly isIdentity: boolean;
  readonly isDeferrable: boolean;
}

/** The table itself, or else each of its partitions that holds rows. */
export interface Leaf {
  readonly sqlName: string;
  /** `d`efault, `f`ull, `i`ndex or `n`othing. */
  readonly identity: string;
  readonly isIdentityPrimary: boolean;
  readonly isLogged: boolean;
  readonly file: number | null;
}

/** What Postgres says of a table. */
export interface CatalogTable {
  readonly oid: number;
  /** Quoted, and with its schema. */
  readonly sqlName: string;
  /** `r` for a table, and `p` for a partitioned one. */
  readonly kind: string;
  readonly owner: string;
  readonly isOwned: boolean;
  readonly isReadable: boolean;
  readonly hasPolicies: boolean;
  readonly columns: readonly CatalogColumn[];
  readonly indexes: readonly UniqueIndex[];
  readonly leaves: readonly Leaf[];
}

const SQL_NAME = `relnamespace::regnamespace || '.' || quote_ident(relname)`;

const COLUMNS = `
  select coalesce(json_agg(json_build_object(
    'name', attname, 'isGenerated', attgenerated <> '', 'revision', attnum || ':' || a.xmin,
    'type', (
      with recursive layers (oid, depth) as (
        select a.atttypid, 0
        union all
        select case when typtype = 'd' then typbasetype else typelem end, depth + 1
        from layers join pg_type using (oid) where typtype = 'd' or typinput = 'array_in'::regproc
      )
      select json_agg(json_build_object(
        'oid', t.oid::int8, 'isArray', typinput = 'array_in'::regproc, 'delimiter', typdelim,
        'labels', (select sum(hashtext(e.oid || enumlabel))::text from pg_enum e where enumtypid = t.oid)
      ) order by depth) from layers join pg_type t using (oid)
    )
  ) order by attnum), '[]') from pg_attribute a where attrelid = c.oid and attnum > 0 and not attisdropped`;

const INDEXES = `
  select coalesce(json_agg(json_build_object(
    'isPrimary', indisprimary, 'isIdentity', indisreplident, 'isDeferrable', not indimmediate,
    'columns', (
      select json_agg(attname order by place) from unnest(indkey) with ordinality as part (attnum, place)
      join pg_attribute using (attnum) where attrelid = c.oid and place <= indnkeyatts
    )
  ) order by indexrelid), '[]')
  from pg_index where indrelid = c.oid and indisunique and indisvalid and indpred is null and indexprs is null`;

// pg_partition_tree would wait for the locks of a migration.
const LEAVES = `
  with recursive tree (oid) as (
    select c.oid union all select inhrelid from tree join pg_inherits on inhparent = tree.oid where c.relkind = 'p'
  )
  select coalesce(json_agg(json_build_object(
    'sqlName', ${SQL_NAME}, 'identity', relreplident,
    'isIdentityPrimary', exists (select from pg_index where indrelid = leaf.oid and indisreplident and indisprimary),
    'isLogged', relpersistence = 'p' and relkind = 'r', 'file', case when c.relkind = 'p' then relfilenode::int8 end
  ) order by leaf.oid), '[]') from tree join pg_class leaf using (oid) where relkind <> 'p'`;

const TABLES = `
  select c.oid, ${SQL_NAME} as "sqlName", relkind as kind,
    relowner::regrole::text as owner, pg_has_role(relowner, 'usage') as "isOwned",
    has_table_privilege(c.oid, 'select') as "isReadable", row_security_active(c.oid) as "hasPolicies",
    (${COLUMNS}) as columns, (${INDEXES}) as indexes, (${LEAVES}) as leaves
  from unnest($1::text[], $2::text[]) with ordinality as wanted (exact, folded, place)
  left join pg_class c on c.oid = coalesce(to_regclass(exact), to_regclass(folded)) order by place`;

/** One for each name, which is tried as it is and then in lower case. Undefined where there is no such table. */
export async function readCatalog(client: Client, names: readonly string[]): Promise<(CatalogTable | undefined)[]> {
  try {
    const spellings = [names.map(toSql), names.map((name) => toSql(name.toLowerCase()))];
    const { rows } = await client.query<CatalogTable>(TABLES, spellings);
    return rows.map((table) => (table.oid === null ? undefined : table));
  } catch (error) {
    if (codeOf(error) !== '42501') throw error;
    const schemas = new Set(names.filter((name) => name.includes('.')).map((name) => toSql(name.split('.')[0]!)));
    const user = escapeIdentifier(client.user!);
    throw new SetupError(
      `User ${user} may not look in a schema of the tables. Run: GRANT USAGE ON SCHEMA ${[...schemas].join(', ')} TO ${user};`,
    );
  }
}

function toSql(name: string): string {
  const dot = name.indexOf('.');
  return (dot < 0 ? [name] : [name.slice(0, dot), name.slice(dot + 1)]).map(escapeIdentifier).join('.');
}
