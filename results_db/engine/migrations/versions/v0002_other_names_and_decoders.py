"""Let a design have several names, and let counts name their decoder and carry the weights of a rare-event estimate."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "zp_other_names",
        sa.Column("word", sa.String(), nullable=False),
        sa.Column("design", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["design"], ["zp_designs.number"], name=op.f("zp_other_names_design_fk")),
        sa.PrimaryKeyConstraint("word", name=op.f("zp_other_names_pk")),
    )
    op.create_index(op.f("zp_other_names_design_index"), "zp_other_names", ["design"])
    op.add_column("zp_counts", sa.Column("decoder", sa.String(), nullable=False, server_default="sum-product 1"))
    op.add_column("zp_counts", sa.Column("weights", sa.Text(), nullable=True))
    with op.batch_alter_table("zp_counts") as batch_op:
        batch_op.alter_column("decoder", server_default=None)
