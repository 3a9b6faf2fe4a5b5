"""Bringing a matrix into the page, in Chromium."""

from pathlib import Path

import numpy as np
from playwright.sync_api import expect

SAMPLES = Path(__file__).resolve().parents[2] / "assets" / "samples"
QUICK = "methods=ne-sor&omega=1&max_inner=1&maxiter=5"


def upload(tab, file):
    tab.press("Your own…")
    tab.page.locator(".matrix-file input").set_input_files(file)


def expect_system(tab, text):
    expect(tab.page.locator(".system")).to_contain_text(text)
    expect(tab.page.get_by_role("dialog")).to_be_hidden()


def test_files_typed_matrices_and_the_collection(matrices, visit, tmp_path):
    tab = visit(f"matrix=upload:network.rra&rhs=stored&{QUICK}")
    page, dialog = tab.page, tab.page.get_by_role("dialog")
    expect(page.locator(".notices")).to_contain_text("“network.rra”")
    upload(tab, SAMPLES / "network.rra")
    expect_system(tab, "b from the matrix’s file")
    tab.wait_for_key("matrix", "upload:network.rra")

    upload(tab, {"name": "<b>x</b>.csv", "mimeType": "text/csv", "buffer": b"1,2\n3,4\n"})
    expect_system(tab, "<b>x</b>.csv · 2 × 2")

    tab.press("Your own…")
    typed = dialog.get_by_label("A", exact=True)
    typed.fill("[1 2 3; 4 5]")
    tab.press("Use the typed matrix")
    expect(dialog.locator(".notices")).to_contain_text("a row of 2 numbers")
    expect(typed).to_have_value("[1 2 3; 4 5]")
    typed.evaluate("area => { area.hidden = true; area.value = '1 '.repeat(11e6) }")
    tab.press("Use the typed matrix")  # the area is hidden, as laying such a text out is slow
    expect(dialog.locator(".notices")).to_contain_text("longer than 20 MB")
    typed.evaluate("area => { area.value = ''; area.hidden = false }")
    typed.fill("[1 2 3; 4 5 6]")
    dialog.get_by_label("b (optional)", exact=True).fill("[1; 2]")
    tab.press("Use the typed matrix")
    expect_system(tab, "2 × 3 · 6 nonzeros · wide · b from the typed text")

    np.save(large := tmp_path / "large.npy", np.eye(2500, 1500))  # more than one message can hold
    upload(tab, large)
    expect_system(tab, "2,500 × 1,500 · 1,500 nonzeros")

    tab.press("Collection…")
    dialog.get_by_label("Name or words").press_sequentially("maragal_3")
    expect(dialog.locator("tr.choice")).to_have_count(1)
    dialog.locator("td", has_text="downloaded").click()
    expect_system(tab, "NYPA/Maragal_3 · 1,690 × 860")
