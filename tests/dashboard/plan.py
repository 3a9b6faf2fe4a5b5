"""The lecture plan, and the text and address of each of its links to the dashboard."""

import re
from pathlib import Path

PLAN = (Path(__file__).resolve().parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
LINKS = re.findall(r"\[([^]]+)\]\((http[^)]+)\)", PLAN)
