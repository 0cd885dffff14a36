"""The one reader and the one writer that every kind of file goes through.

files      bytes to rows of cells: encodings and delimiters
workbooks  the same for xlsx, xls and ods
geodata    a GIS file to shapes in WGS84
header     finds the header, and matches it to columns
notation   how numbers and dates are spelled
cells      what a column holds, and how a cell becomes that value
reader     rows of cells to rows of values
loading    the kinds of file that can be loaded, and the steps of a load
columnar   rows that are held a column at a time
writer     sheets to CSV or xlsx
exporting  the kinds of file that can be exported
"""
