"""From a file's bytes to A and b, under one rule: whatever in the input bears on the matrix is
used, named in a note, or the cause of a refusal.

`formats` finds the reader, which lists every item that the file holds. `parts` puts sparse matrices
together, `choosing` picks A and b and names the rest, and `files` checks the result.

SciPy reads three of these formats, but not safely: `hb_read` refuses most ordinary files, `mmread`
takes 1.5D+03 for 1.5, and one wrong byte makes `loadmat` crash the interpreter.
"""
