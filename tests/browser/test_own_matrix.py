"""Bringing a matrix into the page, in Chromium."""

from pathlib import Path

import numpy as np
from playwright.sync_api import expect

SAMPLES = Path(__file__).resolve().parents[2] / "assets" / "samples"
QUICK = "methods=ne-sor&omega=1&max_inner=1&maxiter=5"
DIAGONAL = b"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 2\n2 2 4\n"


def upload(tab, file, field=".matrix-file"):
    if not tab.page.get_by_role("dialog").is_visible():
        tab.press("Your own…")
    tab.page.locator(f"{field} input").set_input_files(file)


def named(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def expect_system(tab, text):
    expect(tab.page.locator(".system")).to_contain_text(text)
    expect(tab.page.get_by_role("dialog")).to_be_hidden()


def test_files_and_typed_matrices(visit, tmp_path):
    tab = visit(f"matrix=upload:network.rra&rhs=stored&{QUICK}")
    page, dialog = tab.page, tab.page.get_by_role("dialog")
    expect(page.locator(".notices")).to_contain_text("“network.rra”")
    expect(page.locator(".notices")).to_contain_text("the file is needed")

    upload(tab, SAMPLES / "network.rra")
    expect_system(tab, "b from the matrix’s file")
    tab.wait_for_key("matrix", "upload:network.rra")

    upload(tab, named("cut.mtx", DIAGONAL.replace(b"2 2 4", b"2 9 4")))
    expect(dialog.locator(".notices")).to_contain_text("cut.mtx: Line 4")
    expect(page.locator(".system")).to_contain_text("network.rra")
    assert tab.data("by-work")["method"] == ["ne-sor"]

    upload(tab, named("<b>*x*</b>.mtx", DIAGONAL))
    expect_system(tab, "<b>*x*</b>.mtx · 2 × 2")
    expect(page.get_by_label("Matrix A").locator(":checked")).to_have_text("<b>*x*</b>.mtx")

    upload(tab, named("long.csv", b"1\n2\n3\n"), ".b-file")
    expect(dialog.locator(".notices")).to_contain_text("has 3 entries, but <b>*x*</b>.mtx has 2")
    upload(tab, named("b.csv", b"height\n1\n2\n"), ".b-file")
    expect_system(tab, "b from b.csv")
    expect(page.locator(".notes")).to_contain_text("b.csv: ")

    np.savez(tmp_path / "two.npz", first=np.eye(3), second=np.ones((2, 5)))
    upload(tab, tmp_path / "two.npz")
    tab.press("second (2 × 5)")
    expect_system(tab, "2 × 5")

    tab.press("Your own…")
    dialog.get_by_label("A", exact=True).fill("[1 2 3; 4 5 6i]")
    dialog.get_by_label("b (optional)", exact=True).fill("[1; 2]")
    tab.press("Use the typed matrix")
    expect_system(tab, "2 × 3 · 6 nonzeros · wide · complex · b from the typed text")

    large = tmp_path / "large.npy"
    np.save(large, np.eye(2500, 1500))
    assert large.stat().st_size > 30_000_000
    upload(tab, large)
    expect_system(tab, "2,500 × 1,500 · 1,500 nonzeros")


def test_searching_the_collection_with_no_network(shared, visit):
    tab = visit(f"matrix=graph&{QUICK}")
    page, dialog = tab.page, tab.page.get_by_role("dialog")
    groups = page.get_by_label("Matrix A")
    expect(groups.locator("optgroup[label*='at hand']")).to_contain_text("illc1850")
    expect(groups.locator("optgroup[label*='downloaded']")).to_contain_text("photogrammetry2")

    tab.press("Collection…")
    dialog.get_by_label("Kind").select_option("least squares problem")
    dialog.get_by_label("Name or words").fill("maragal")
    expect(dialog.locator("tr", has_text="Maragal_3")).to_contain_text("at hand")
    tab.press("NYPA/Maragal_5")
    expect(dialog.locator(".notices")).to_contain_text("/mat/NYPA/Maragal_5.mat")
    expect(dialog.locator(".notices")).to_contain_text("put it in the folder")
    assert tab.query["matrix"] == "graph"

    tab.press("NYPA/Maragal_3")
    expect_system(tab, "NYPA/Maragal_3 · 1,690 × 860")
