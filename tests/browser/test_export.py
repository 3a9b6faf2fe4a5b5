import csv

import numpy as np
from playwright.sync_api import expect


def test_a_run_is_taken_away_as_files_and_as_code(visit, context, tmp_path):
    tab = visit("matrix=random&matrix.rows=30&matrix.cols=60&matrix.density=0.3&methods=k,grk")
    page = tab.page
    tab.wait_until_done()
    page.get_by_role("button", name="Export").click()

    def download(label):
        with page.expect_download() as pending:
            page.locator(".files").get_by_role("button", name=label, exact=True).click()
        pending.value.save_as(path := tmp_path / pending.value.suggested_filename)
        return path

    code, names = page.locator("pre"), {}
    expect(code).to_contain_text("kaczlab.solve")
    exec(code.text_content(), names)
    grk = names["results"][1]

    with download("Histories (CSV)").open() as table:
        *_, last = csv.DictReader(table)
    assert (last["method"], int(last["outer"]), int(last["inner"])) == ("grk", grk.outer, grk.inner)
    page.get_by_role("button", name=".npy").click()
    np.testing.assert_array_equal(np.load(download("GRK")), grk.x)
    assert b"<svg" in download("Figure (SVG)").read_bytes()
    assert download("Figure (PDF)").read_bytes().startswith(b"%PDF")

    saved = download("Report (HTML)")
    assert saved.name == "random-report.html"
    with context.new_page() as offline:
        requests = []
        offline.on("request", lambda request: requests.append(request.url))
        offline.goto(saved.as_uri())
        expect(offline.locator("tr", has_text="GRK")).to_contain_text(f"{grk.inner:,}")
        assert offline.evaluate("[...document.images].map((i) => i.naturalWidth > 0)") == [True] * 3
        assert [url for url in requests if not url.startswith("data:")] == [saved.as_uri()]
