"""Give each design the order of its field, which may be a power of p."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    # The default stays, since SQLite can drop one only by copying the table, to which others refer.
    op.add_column("zp_designs", sa.Column("q", sa.Integer(), nullable=False, server_default="0"))
    op.execute("UPDATE zp_designs SET q = p")
