from kaczlab.studies.waiting import as_they_end  # noqa: F401
