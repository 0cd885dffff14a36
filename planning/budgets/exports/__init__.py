"""A plan as a file.

formats   a plan to the bytes of any of these
sheet     the funded work as CSV
workbook  the whole plan, with live formulas
report    the summary, as a PDF
"""
