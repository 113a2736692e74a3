"""XLSX, XLS and ODS workbooks, each through a library that sees its errors, merges, formats and hidden rows."""
