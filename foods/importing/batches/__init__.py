"""Several files, or a workbook of many worksheets, imported in the right order and as one."""
