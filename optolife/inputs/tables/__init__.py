"""One reader for every table that users bring: text and workbooks, as people really save them."""

from optolife.inputs.tables.headers import Column
from optolife.inputs.tables.options import TableOptions
from optolife.inputs.tables.reader import read_table, table_in
from optolife.inputs.tables.table import Row, Table

__all__ = ["Column", "Row", "Table", "TableOptions", "read_table", "table_in"]
