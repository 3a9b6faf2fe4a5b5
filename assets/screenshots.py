"""python -m assets.screenshots: the README's pictures, taken from the real page."""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.browser.harness import PATIENCE, Tab, running_browser, running_server

HERE = Path(__file__).parent
PICTURES = {
    "compare": "",
    "geometry": "view=geometry",
    "inside": "view=inside&rtol=0.02&k=5&line=x",
    "parameters": "view=parameters&theme=dark",
    "profile": "view=profile",
    "lesson": "lesson=7&guess=0",
}


def main() -> None:
    with (
        TemporaryDirectory() as folder,
        running_server(Path(folder)) as server,
        running_browser() as browser,
    ):
        for name, query in PICTURES.items():
            tab = Tab(browser.new_page(viewport={"width": 1440, "height": 900}), server.url)
            tab.page.set_default_timeout(PATIENCE)
            tab.open(query)
            tab.settle()
            tab.screenshot(HERE / f"{name}.png")
            tab.page.close()


if __name__ == "__main__":
    main()
