"""Keeps SQLite's statistics, from which it plans queries. PostgreSQL keeps its own."""

from django.db import connection, transaction

#: A shorter table gets none. One load could make it long, with plans made for a short one.
FEWEST_ROWS = 1000


def refresh() -> bool:
    """If a table has doubled in length, and only then: it holds the write lock for seconds."""
    if connection.vendor != "sqlite":
        return False
    known, lengths = _known_lengths(), _lengths()
    if all(rows < max(FEWEST_ROWS, 2 * known.get(table, 0)) for table, rows in lengths.items()):
        return False
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("ANALYZE")
        short = [[table] for table, rows in lengths.items() if rows < FEWEST_ROWS]
        cursor.executemany("DELETE FROM sqlite_stat1 WHERE tbl = %s", short)
        cursor.execute("ANALYZE sqlite_master")  # which reads them anew
    return True


def _lengths() -> dict[str, int]:
    lengths = {}
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names(cursor):
            cursor.execute(f"SELECT count(*) FROM {connection.ops.quote_name(table)}")
            [lengths[table]] = cursor.fetchone()
    return lengths


def _known_lengths() -> dict[str, int]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_stat1'")
        if not cursor.fetchone():
            return {}
        # Each index's figures begin with its number of rows.
        cursor.execute("SELECT tbl, max(CAST(stat AS INTEGER)) FROM sqlite_stat1 GROUP BY tbl")
        return dict(cursor.fetchall())
