"""Colours and sizes in both themes and in a presentation. The page's stylesheet has the same."""

from dataclasses import dataclass

# A colour is "#rrggbb", or one of these four, which change with the theme.
INK, MUTED, PAPER, ACCENT = "ink", "muted", "paper", "accent"
NEUTRAL = "#858585"  # guides and marks that belong to no method

_LIGHT = {INK: "#202020", MUTED: "#5c5c5c", PAPER: "#ffffff", ACCENT: "#1b4f7c"}
_DARK = {INK: "#f2f2f2", MUTED: "#b4b4b4", PAPER: "#121212", ACCENT: "#7db8ea"}


@dataclass(frozen=True)
class Look:
    dark: bool = False
    presenting: bool = False

    @property
    def scale(self) -> float:
        """The factor on the size of lines and markers."""
        return 1.8 if self.presenting else 1.0

    @property
    def text_size(self) -> int:
        """In pixels."""
        return 20 if self.presenting else 14

    def colour(self, name: str) -> str:
        return (_DARK if self.dark else _LIGHT).get(name, name)
