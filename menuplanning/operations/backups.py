"""A whole installation in one file that any supported database, and any later release, can restore.

The file is gzipped JSON lines: a header with the migrations applied, then for each table a line that names it and
its columns, followed by its rows. Restoring builds the tables as they were then, fills them, and migrates on.
"""

import base64
import gzip
import itertools
import json
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

FORMAT = "menuplanning-backup/1"
# Sessions are secrets; tickets are signed with one installation's key, and waiting work gets new ones.
LEFT_OUT = ("accounts.session", "django_q.ormq", "django_q.task", "planning.worker", "api.requestcount", "axes.")
ROWS_AT_ONCE = 200


class BackupError(Exception):
    pass


def json_value(value: Any) -> str:
    """For what JSON has no type for. Unlike Django's encoder, it keeps microseconds."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


@contextmanager
def snapshot() -> Iterator[None]:
    """Read the database as it stands at one moment, without holding up those who write."""
    if connection.in_atomic_block:
        yield
        return
    begin = "BEGIN DEFERRED" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
    with connection.cursor() as cursor:
        cursor.execute(begin)
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _tables(migrations: list[tuple[str, str]]) -> dict[str, type[models.Model]]:
    apps = MigrationExecutor(connection).loader.project_state(migrations).apps
    tables = (model for model in apps.get_models(include_auto_created=True) if not model._meta.proxy)
    return {model._meta.label_lower: model for model in tables}


def write_backup(path: Path) -> int:
    """Return the number of rows. A failure leaves an older file of that name as it was."""
    loader = MigrationExecutor(connection).loader
    migrations = sorted(key for key in loader.applied_migrations if key in loader.graph.nodes)
    if not migrations:
        raise BackupError("The database is empty. Check DATABASE_URL and MENUPLANNING_HOME.")
    handle, draft = tempfile.mkstemp(dir=path.parent)
    count = 0
    try:
        with os.fdopen(handle, "wb") as raw, gzip.open(raw, "wt", 5, encoding="utf-8") as file, snapshot():
            for line in _lines(migrations):
                file.write(json.dumps(line, default=json_value) + "\n")
                count += isinstance(line, tuple)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return count


def _lines(migrations: list[tuple[str, str]]) -> Iterator[Any]:
    yield {"format": FORMAT, "migrations": migrations}
    for label, model in _tables(migrations).items():
        if not label.startswith(LEFT_OUT):
            columns = [field.attname for field in model._meta.concrete_fields]
            yield {"table": label, "columns": columns}
            yield from rows_of(model._base_manager.all(), columns)


def rows_of(rows: models.QuerySet[Any], columns: list[str]) -> Iterator[tuple[Any, ...]]:
    """In pages, so that memory stays flat however large the table."""
    keys = list(rows.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(keys), ROWS_AT_ONCE):
        yield from rows.filter(pk__in=keys[start : start + ROWS_AT_ONCE]).order_by("pk").values_list(*columns)


def restore_backup(path: Path) -> int:
    """Fill an empty database, wholly or not at all. Return the number of rows."""
    try:
        with gzip.open(path, "rt", encoding="utf-8") as file:
            lines = map(json.loads, file)
            tables = _prepare(next(lines, None))
            with transaction.atomic(), connection.cursor() as cursor:
                # Migrating may have filled reference tables, which the backup holds too.
                names = [model._meta.db_table for model in tables.values()]
                connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), names))
                count = _fill(tables, lines)
                for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
                    cursor.execute(statement)
    except (gzip.BadGzipFile, EOFError, zlib.error, UnicodeDecodeError, json.JSONDecodeError) as error:
        raise BackupError(f"{path} is damaged or is no backup ({error}). Nothing was restored.") from error
    call_command("migrate", verbosity=0, interactive=False)
    return count


def _prepare(header: Any) -> dict[str, type[models.Model]]:
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise BackupError(f"This is no backup: it does not start with {FORMAT}.")
    executor = MigrationExecutor(connection)
    migrations = [(app, name) for app, name in header["migrations"]]
    known = executor.loader.graph.nodes.keys()
    if unknown := set(migrations) - known:
        raise BackupError(f"The backup is from a later release (migration {'.'.join(min(unknown))}). Upgrade first.")
    if _holds_data() or (executor.loader.applied_migrations.keys() & known) - set(migrations):
        raise BackupError("The database is in use. Restore into a new one: set DATABASE_URL or MENUPLANNING_HOME.")
    remaining = executor.migration_plan(executor.loader.graph.leaf_nodes())
    executor.migrate(
        migrations, [(step, back) for step, back in remaining if (step.app_label, step.name) in migrations]
    )
    return _tables(migrations)


def _holds_data() -> bool:
    with connection.cursor() as cursor:
        for table in {"auth_user", "hotels_hotel", "foods_libraryfood"} & {*connection.introspection.table_names()}:
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def _fill(tables: dict[str, type[models.Model]], lines: Iterable[Any]) -> int:
    count = 0
    for is_row, run in itertools.groupby(lines, key=lambda line: isinstance(line, list)):
        if not is_row:
            *_empty_tables, heading = run
            continue
        while rows := list(itertools.islice(run, ROWS_AT_ONCE)):
            _insert(tables[heading["table"]], heading["columns"], rows)
            count += len(rows)
    return count


def _insert(model: type[models.Model], columns: list[str], rows: list[list[Any]]) -> None:
    # Plain SQL, because the ORM would stamp auto_now fields with the time of restoring.
    fields = [{field.attname: field for field in model._meta.concrete_fields}[column] for column in columns]
    quote = connection.ops.quote_name
    names, marks = ", ".join(quote(str(field.column)) for field in fields), ", ".join(["%s"] * len(fields))
    values = [
        [field.get_db_prep_save(field.to_python(value), connection) for field, value in zip(fields, row, strict=True)]
        for row in rows
    ]
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({marks})", values)
