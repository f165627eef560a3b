"""Copy the declared columns of the index's tables to docs/outputs.md: `make columns`."""

from pathlib import Path

from tep_index.index.columns import TABLES

PAGE = Path(__file__).parents[1] / "docs" / "outputs.md"
FIRST_HEADING = "### `tep.csv`"


def as_markdown() -> str:
    sections = []
    for table, columns in TABLES.items():
        rows = [f"| `{column.name}` | {column.unit} | {column.meaning} |" for column in columns]
        head = [f"### `{table}.csv`", "", "| Column | Unit | Meaning |", "| --- | --- | --- |"]
        sections.append("\n".join(head + rows) + "\n")
    return "\n".join(sections)


if __name__ == "__main__":
    before, _, _ = PAGE.read_text(encoding="utf-8").partition(FIRST_HEADING)
    PAGE.write_text(before + as_markdown(), encoding="utf-8", newline="\n")
