"""The formatting of an xls workbook."""

import io

from .formatting import Formatting, check_size, may_add_unit


def read_xls(data: bytes) -> dict[str, Formatting]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    codes = [getattr(book.format_map.get(style.format_key), "format_str", "") or "" for style in book.xf_list]
    check_size(sum(sheet.nrows * sheet.ncols for sheet in book.sheets()))
    return {
        sheet.name: Formatting(
            formats={
                (row, column): code
                for row in range(sheet.nrows)
                for column in range(sheet.row_len(row))
                if may_add_unit(code := codes[sheet.cell_xf_index(row, column)])
            },
            merges=[((top, left), (below - 1, beyond - 1)) for top, below, left, beyond in sheet.merged_cells],
            hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
            hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
        )
        for sheet in book.sheets()
    }
