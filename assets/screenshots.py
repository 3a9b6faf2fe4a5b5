"""python -m assets.screenshots: the README's pictures, taken from the real page."""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.browser.harness import PATIENCE, Tab, running_browser, running_server

HERE = Path(__file__).parent
# The link for each picture, and what appears on the page once it is complete.
PICTURES = {
    "compare": ("", "text=Done"),
    "geometry": ("view=geometry", ".picture .head"),
    "parameters": ("view=parameters&theme=dark", "text=Done"),
    "lesson": ("lesson=7&guess=0", "text=Done"),
}


def main() -> None:
    with (
        TemporaryDirectory() as folder,
        running_server(Path(folder)) as server,
        running_browser() as browser,
    ):
        for name, (query, complete) in PICTURES.items():
            tab = Tab(browser.new_page(viewport={"width": 1440, "height": 900}), server.url)
            tab.page.set_default_timeout(PATIENCE)
            tab.open(query)
            tab.page.locator(complete).first.wait_for()
            tab.screenshot(HERE / f"{name}.png")
            tab.page.close()


if __name__ == "__main__":
    main()
