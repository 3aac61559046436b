"""Alembic runs this file, with the connection that results_db.engine.migrate hands it."""

from alembic import context

from results_db.engine.migrate import CONTEXT_OPTIONS
from results_db.tables import metadata

# A plain import, as by a test collector, has no configuration.
if hasattr(context, "config"):
    context.configure(context.config.attributes["connection"], target_metadata=metadata, **CONTEXT_OPTIONS)
    with context.begin_transaction():
        context.run_migrations()
