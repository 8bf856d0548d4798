"""Table readers: delimited text and workbooks."""

from henforge.plugin import TableReader, hookimpl
from henforge_plugins.readers.delimited import Delimited
from henforge_plugins.readers.excel import Excel
from henforge_plugins.readers.opendocument import OpenDocument


@hookimpl
def henforge_table_readers() -> list[type[TableReader]]:
    return [Delimited, Excel, OpenDocument]
