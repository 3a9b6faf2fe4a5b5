"""One reader a format. Each takes a binary stream and lists the arrays that it holds.

SciPy reads three of these formats, but not safely: `hb_read` refuses most ordinary files, `mmread`
takes 1.5D+03 for 1.5, and one wrong byte makes `loadmat` crash the interpreter.
"""
