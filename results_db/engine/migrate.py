"""Run the migrations. `python -m results_db.engine.migrate "Add a column"` drafts the next one."""

import sys
import threading
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from sqlalchemy import Connection, create_engine

from results_db.tables import PREFIX, VERSION_TABLE, Json

# Alembic keeps the running migration in module globals.
_ONE_AT_A_TIME = threading.Lock()


def _is_ours(name: str | None, kind: str, parents: object) -> bool:
    """Keep autogenerate from dropping Optuna's tables."""
    return kind != "table" or (name or "").startswith(PREFIX)


def _render(kind: str, item: object, context: object) -> str | bool:
    """Keep migrations independent of the present code."""
    return "sa.Text()" if kind == "type" and isinstance(item, Json) else False


CONTEXT_OPTIONS: dict[str, Any] = {
    "version_table": VERSION_TABLE,
    "include_name": _is_ours,
    "render_item": _render,
    "render_as_batch": True,
}


def configuration(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    config.set_main_option("file_template", "v%%(rev)s_%%(slug)s")
    return config


def upgrade(connection: Connection) -> None:
    """Migrate inside the caller's transaction."""
    with _ONE_AT_A_TIME:
        command.upgrade(configuration(connection), "head")


def draft(message: str) -> None:
    """Write a migration from the newest one to results_db.tables."""
    with create_engine("sqlite://").begin() as connection:
        upgrade(connection)
        head = connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar() or 0
        command.revision(configuration(connection), message, autogenerate=True, rev_id=f"{int(head) + 1:04}")


if __name__ == "__main__":
    draft(" ".join(sys.argv[1:]))
