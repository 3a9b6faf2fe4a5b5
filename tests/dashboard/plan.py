"""The lecture plan with the text and address of each of its links, and the format of lessons."""

import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
PLAN = (DOCS / "teaching.md").read_text(encoding="utf-8")
LINKS = re.findall(r"\[([^]]+)\]\((http[^)]+)\)", PLAN)
FORMAT = (DOCS / "lessons.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```toml\n(.*?)```", FORMAT, re.DOTALL)[1]
