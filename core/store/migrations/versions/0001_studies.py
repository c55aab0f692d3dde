"""Studies and their versions."""

import sqlalchemy as sql
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "studies",
        sql.Column("id", sql.String(32), primary_key=True),
        sql.Column("archived", sql.Boolean, nullable=False),
    )
    op.create_table(
        "versions",
        sql.Column("study_id", sql.String(32), sql.ForeignKey("studies.id"), primary_key=True),
        sql.Column("number", sql.Integer, primary_key=True, autoincrement=False),
        sql.Column("name", sql.Text, nullable=False),
        sql.Column("note", sql.Text, nullable=False),
        sql.Column("author", sql.Text, nullable=False),
        sql.Column("saved_at", sql.String(32), nullable=False),
        sql.Column("model", sql.String(64), nullable=False),
        sql.Column("content", sql.Text, nullable=False),
    )
