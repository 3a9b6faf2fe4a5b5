from kaczlab.library.waiting import as_they_end  # noqa: F401
