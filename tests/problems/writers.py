"""Files of every format, as SciPy and NumPy write them or as the format's definition lays down."""

import io
import tarfile
import zipfile

import h5py
import numpy as np
import openpyxl
import scipy.io
import scipy.sparse as sp
import xlwt


def written(write, *arguments, **options):
    buffer = io.BytesIO()
    write(buffer, *arguments, **options)
    return buffer.getvalue()


def matrix_market(A, **options):
    return written(scipy.io.mmwrite, A, **options)


def matlab(variables, **options):
    return written(scipy.io.savemat, variables, **options)


def matlab_hdf5(variables):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        for name, value in variables.items():
            _hdf5_node(file, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + buffer.getvalue()[128:]


def _hdf5_node(file, name, value):
    kind = "double"
    if sp.issparse(value):
        A, node = sp.csc_array(value), file.create_group(name)
        node.attrs["MATLAB_sparse"] = np.uint64(A.shape[0])
        node["jc"] = A.indptr.astype(np.uint64)
        if A.nnz:
            node["ir"], node["data"] = A.indices.astype(np.uint64), _compound(A.data)
    elif isinstance(value, str):
        node, kind = file.create_dataset(name, data=np.uint16([[ord(c)] for c in value])), "char"
    elif value.dtype == object:
        links = [[_hdf5_node(file, f"#refs#/{name}{k}", cell).ref] for k, cell in enumerate(value)]
        node, kind = file.create_dataset(name, data=links, dtype=h5py.ref_dtype), "cell"
    else:
        node = file.create_dataset(name, data=_compound(np.atleast_2d(value).T), compression="gzip")
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


def _compound(values):
    is_complex = np.iscomplexobj(values)
    return (
        np.rec.fromarrays([values.real, values.imag], names="real,imag") if is_complex else values
    )


def harwell_boeing(A, b=None, *, structure="U", per_line=3, letter="E", old=True):
    """Indices take the least width and values fill theirs, so that numbers touch."""
    A = sp.csc_array(A)
    is_complex = np.iscomplexobj(A)
    pointer, index = len(str(A.nnz + 1)), len(str(A.shape[0]))

    def cards(texts):
        return ["".join(texts[at : at + per_line]) for at in range(0, len(texts), per_line)]

    def reals(values):
        parts = np.array(values, complex).view(float) if is_complex else values
        return cards([f"{value:24.16E}".replace("E", letter) for value in parts])

    sections = [
        cards([f"{value:{pointer}}" for value in A.indptr + 1]),
        cards([f"{value:{index}}" for value in A.indices + 1]),
        reals(A.data),
        [] if b is None else reals(b),
    ]
    counts = [sum(map(len, sections)), *map(len, sections)][: 5 if old else 4]
    kind = f"{'C' if is_complex else 'R'}{structure}A"
    real = f"(1P,{per_line}{letter}24.16)"
    head = [
        f"{'A title':72}KEY",
        "".join(f"{count:14}" for count in counts),
        f"{kind if old else kind.lower():14}" + "".join(f"{n:14}" for n in (*A.shape, A.nnz, 0)),
        f"{f'({per_line}I{pointer})':16}{f'({per_line}I{index})':16}{real:20}{real * old}",
        *([] if b is None else [f"{'F':14}{1:14}{0:14}"]),
    ]
    return "\n".join([*head, *(card for section in sections for card in section), ""]).encode()


def octave(A):
    def spelled(value):
        return f"({value.real!r},{value.imag!r})" if isinstance(value, complex) else repr(value)

    kind = "sparse " * sp.issparse(A) + "complex " * np.iscomplexobj(A) + "matrix"
    if sp.issparse(A):
        A = A.tocoo()
        entries = zip(A.row + 1, A.col + 1, A.data.tolist(), strict=True)
        count, lines = [f"# nnz: {A.nnz}"], [f"{i} {j} {spelled(a)}" for i, j, a in entries]
    else:
        count, lines = [], [" " + " ".join(map(spelled, row)) for row in A.tolist()]
    head = ["# Created by Octave 9.2.0", "# name: A", f"# type: {kind}", *count]
    return "\n".join(
        [*head, f"# rows: {A.shape[0]}", f"# columns: {A.shape[1]}", *lines, "\n"]
    ).encode()


def table(A, delimiter=",", decimal="."):
    lines = (delimiter.join(repr(a).replace(".", decimal) for a in row) for row in A.tolist())
    return "\n".join([*lines, ""]).encode()


def xlsx(sheets):
    """Each sheet is a list of rows, with None for an empty cell."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                if str(value).startswith("#"):
                    sheet.row(i).set_cell_error(j, value)
                elif value is not None:
                    sheet.write(i, j, value)
    return written(book.save)


def ods(sheets):
    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value!r}"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    def sheet(name, rows):
        cells = ("".join(map(cell, row or [None])) for row in rows)
        lines = (f"<table:table-row>{row}</table:table-row>" for row in cells)
        return f'<table:table table:name="{name}">{"".join(lines)}</table:table>'

    body = "".join(sheet(*pair) for pair in sheets.items())
    content = f"<office:body><office:spreadsheet>{body}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": b"<manifest:manifest></manifest:manifest>",
            "content.xml": f"<office:document-content>{content}</office:document-content>".encode(),
        }
    )


def tar(members, mode="w:gz"):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=mode) as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


# Each takes a dense array.
FORMATS = {
    "mtx coordinate": lambda A: matrix_market(sp.coo_array(A)),
    "mtx array": matrix_market,
    "harwell-boeing": lambda A: harwell_boeing(A, letter="D"),
    "rutherford-boeing": lambda A: harwell_boeing(A, per_line=2, old=False),
    "mat v4 dense": lambda A: matlab({"A": A}, format="4"),
    "mat v4 sparse": lambda A: matlab({"A": sp.csc_array(A)}, format="4"),
    "mat v6 dense": lambda A: matlab({"A": A}),
    "mat v6 sparse": lambda A: matlab({"A": sp.csc_array(A)}),
    "mat v7 struct": lambda A: matlab(
        {"Problem": {"name": "A/B", "A": sp.csc_array(A), "id": 1}}, do_compression=True
    ),
    "mat v7.3 dense": lambda A: matlab_hdf5({"A": A}),
    "mat v7.3 sparse": lambda A: matlab_hdf5({"A": sp.csc_array(A)}),
    "octave dense": octave,
    "octave sparse": lambda A: octave(sp.csc_array(A)),
    "npy": lambda A: written(np.save, A),
    "npz dense": lambda A: written(np.savez_compressed, A=np.asfortranarray(A)),
    "npz sparse": lambda A: written(sp.save_npz, sp.csr_array(A), compressed=False),
    "tar.gz": lambda A: tar({"m/m.mtx": matrix_market(A), "m/m.txt": b"Notes"}),
    "zip": lambda A: zipped({"m.csv": table(A)}),
    "csv": table,
    "tsv": lambda A: table(A, "\t"),
    "text": lambda A: table(A, "  "),
    "latex": lambda A: (
        b"\\begin{matrix}"
        + table(A, " & ").translate(None, b"()").replace(b"\n", b"\\\\")
        + b"\\end{matrix}"
    ),
    "lists": lambda A: str(A.tolist()).encode(),
    "brackets": lambda A: b"[" + table(A, ", ").replace(b"\n", b"; ") + b"]",
}
