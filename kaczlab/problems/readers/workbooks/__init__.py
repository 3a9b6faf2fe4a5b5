"""Workbooks: .xlsx, .xls and .ods. Each block of cells on a sheet is read as a table."""
