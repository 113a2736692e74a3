"""One reader for every table that users bring: CSV, TSV and XLSX, as people really save them."""

from optolife.inputs.tables.headers import Column
from optolife.inputs.tables.options import TableOptions
from optolife.inputs.tables.reader import read_table
from optolife.inputs.tables.table import Row, Table

__all__ = ["Column", "Row", "Table", "TableOptions", "read_table"]
