"""A and b as one file, for MATLAB or for Python."""

import io

import numpy as np
from scipy.io import savemat

from kaczlab.studies.system import StudiedSystem


def matlab_bytes(system: StudiedSystem) -> bytes:
    """`load` gives a sparse A and a column b. MATLAB's sparse matrices are in double precision."""
    output, A = io.BytesIO(), system.A.astype(np.result_type(system.A.dtype, float))
    savemat(output, {"A": A.tocsc(), "b": system.b}, do_compression=True, oned_as="column")
    return output.getvalue()


def numpy_bytes(system: StudiedSystem) -> bytes:
    """`scipy.sparse.load_npz` reads A from it, and `numpy.load(...)["b"]` reads b."""
    output, A = io.BytesIO(), system.A
    parts = {"data": A.data, "indices": A.indices, "indptr": A.indptr, "shape": A.shape}
    np.savez_compressed(output, format=b"csr", _is_array=True, b=system.b, **parts)
    return output.getvalue()
