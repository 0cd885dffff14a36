"""The one reader and the one writer that every kind of file goes through.

limits     how large a file may be
encodings  bytes to text
files      bytes to rows of cells, at each delimiter
workbooks  the same for xlsx, xls and ods, through the process in `sheets`
geodata    a GIS file to shapes in WGS84
headings   which column a heading names
header     finds the header
lines      which lines under it are data
notation   how numbers and dates are spelled
cells      what a column holds, and how a cell becomes that value
reader     rows of cells to rows of values
options    what a user can state about a load
loading    the kinds of file that can be loaded, and the steps of a load
bad_rows   the lines that were not loaded, as a file to mend
blanks     an empty file of each kind, to fill in
columnar   rows that are held a column at a time
writer     sheets to CSV or xlsx
exporting  the kinds of file that can be exported
"""
