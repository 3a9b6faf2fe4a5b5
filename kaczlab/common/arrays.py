"""Names for the array types that every layer passes around."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
MatrixLike: TypeAlias = Any  # a SciPy sparse matrix or array, a NumPy array, or nested lists
