"""XLSX, XLS and ODS workbooks, with what their libraries leave out: errors, merges, formats and hidden rows."""
