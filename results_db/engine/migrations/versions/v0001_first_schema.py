"""First schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "zp_counts",
        sa.Column("stream", sa.String(), nullable=False),
        sa.Column("matrix", sa.String(), nullable=False),
        sa.Column("schedule", sa.String(), nullable=False),
        sa.Column("version", sa.String(), nullable=False),
        sa.Column("channel", sa.Text(), nullable=False),
        sa.Column("at", sa.Double(), nullable=False),
        sa.Column("iterations", sa.BigInteger(), nullable=False),
        sa.Column("seed", sa.BigInteger(), nullable=False),
        sa.Column("symbols_per_frame", sa.BigInteger(), nullable=False),
        sa.Column("frames", sa.BigInteger(), nullable=False),
        sa.Column("frame_errors", sa.BigInteger(), nullable=False),
        sa.Column("undetected_errors", sa.BigInteger(), nullable=False),
        sa.Column("symbol_errors", sa.BigInteger(), nullable=False),
        sa.Column("squared_symbol_errors", sa.BigInteger(), nullable=False),
        sa.Column("total_iterations", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("stream", name=op.f("zp_counts_pk")),
    )
    with op.batch_alter_table("zp_counts", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("zp_counts_matrix_index"), ["matrix"], unique=False)

    op.create_table(
        "zp_designs",
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("gap_bits", sa.Double(), nullable=True),
        sa.Column("gap_db", sa.Double(), nullable=True),
        sa.Column("threshold", sa.Double(), nullable=True),
        sa.Column("decoding_cost", sa.Double(), nullable=True),
        sa.Column("floor_risk", sa.Double(), nullable=True),
        sa.Column("proven_fer", sa.Double(), nullable=True),
        sa.Column("p", sa.Integer(), nullable=False),
        sa.Column("checks", sa.Integer(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("headline", sa.Integer(), nullable=False),
        sa.Column("rate", sa.Double(), nullable=False),
        sa.Column("bits", sa.Double(), nullable=False),
        sa.Column("family", sa.String(), nullable=False),
        sa.Column("channel_kind", sa.String(), nullable=False),
        sa.Column("method", sa.String(), nullable=False),
        sa.Column("created", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=True),
        sa.Column("contest", sa.BigInteger(), nullable=False),
        sa.Column("division", sa.BigInteger(), nullable=False),
        sa.Column("beaten_by", sa.Integer(), nullable=True),
        sa.PrimaryKeyConstraint("number", name=op.f("zp_designs_pk")),
        sa.UniqueConstraint("id", name=op.f("zp_designs_id_unique")),
        sa.UniqueConstraint("name", name=op.f("zp_designs_name_unique")),
    )
    with op.batch_alter_table("zp_designs", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("zp_designs_beaten_by_index"), ["beaten_by", "division"], unique=False)

    op.create_table(
        "zp_jobs",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("created", sa.String(), nullable=False),
        sa.Column("updated", sa.String(), nullable=False),
        sa.Column("request", sa.Text(), nullable=False),
        sa.Column("progress", sa.Text(), nullable=False),
        sa.Column("result", sa.Text(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("owner", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("zp_jobs_pk")),
    )
    with op.batch_alter_table("zp_jobs", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("zp_jobs_state_index"), ["state", "created"], unique=False)

    op.create_table(
        "zp_studies",
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("origin", sa.String(), nullable=False),
        sa.Column("version", sa.String(), nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("created", sa.String(), nullable=False),
        sa.Column("updated", sa.String(), nullable=False),
        sa.Column("trials", sa.BigInteger(), nullable=False),
        sa.Column("best", sa.String(), nullable=True),
        sa.Column("settings", sa.Text(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("zp_studies_pk")),
    )
    op.create_table(
        "zp_descriptions",
        sa.Column("design", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("base", sa.Text(), nullable=False),
        sa.Column("punctured", sa.Text(), nullable=False),
        sa.Column("channel", sa.Text(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["design"], ["zp_designs.number"], name=op.f("zp_descriptions_design_fk")),
        sa.PrimaryKeyConstraint("design", name=op.f("zp_descriptions_pk")),
    )
    op.create_table(
        "zp_evaluations",
        sa.Column("design", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("fingerprint", sa.String(), nullable=False),
        sa.Column("method", sa.String(), nullable=False),
        sa.Column("version", sa.String(), nullable=False),
        sa.Column("limit", sa.Double(), nullable=False),
        sa.Column("threshold", sa.Double(), nullable=True),
        sa.Column("gap_db", sa.Double(), nullable=True),
        sa.Column("gap_bits", sa.Double(), nullable=True),
        sa.Column("capacity_at_threshold", sa.Double(), nullable=True),
        sa.Column("floor_risk", sa.Double(), nullable=True),
        sa.Column("decoding_cost", sa.Double(), nullable=True),
        sa.Column("iteration_budget", sa.BigInteger(), nullable=True),
        sa.Column("samples", sa.BigInteger(), nullable=False),
        sa.Column("seed", sa.BigInteger(), nullable=False),
        sa.Column("settings", sa.Text(), nullable=False),
        sa.Column("details", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["design"], ["zp_designs.number"], name=op.f("zp_evaluations_design_fk")),
        sa.PrimaryKeyConstraint("design", "position", name=op.f("zp_evaluations_pk")),
    )
    op.create_table(
        "zp_matrices",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("design", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("fingerprint", sa.String(), nullable=False),
        sa.Column("version", sa.String(), nullable=False),
        sa.Column("created", sa.String(), nullable=False),
        sa.Column("length", sa.BigInteger(), nullable=False),
        sa.Column("settings", sa.Text(), nullable=False),
        sa.Column("report", sa.Text(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["design"], ["zp_designs.number"], name=op.f("zp_matrices_design_fk")),
        sa.PrimaryKeyConstraint("number", name=op.f("zp_matrices_pk")),
        sa.UniqueConstraint("design", "fingerprint", "id", name=op.f("zp_matrices_design_unique")),
    )
    with op.batch_alter_table("zp_matrices", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("zp_matrices_id_index"), ["id"], unique=False)

    op.create_table(
        "zp_study_designs",
        sa.Column("design", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("word", sa.String(), nullable=False),
        sa.Column("beaten_by", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["design"], ["zp_designs.number"], name=op.f("zp_study_designs_design_fk")),
        sa.PrimaryKeyConstraint("design", "word", name=op.f("zp_study_designs_pk")),
    )
    with op.batch_alter_table("zp_study_designs", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("zp_study_designs_word_index"), ["word", "beaten_by", "design"], unique=False)

    op.create_table(
        "zp_tags",
        sa.Column("design", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("word", sa.String(), nullable=False),
        sa.Column("beaten_by", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["design"], ["zp_designs.number"], name=op.f("zp_tags_design_fk")),
        sa.PrimaryKeyConstraint("design", "word", name=op.f("zp_tags_pk")),
    )
    with op.batch_alter_table("zp_tags", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("zp_tags_word_index"), ["word", "beaten_by", "design"], unique=False)
