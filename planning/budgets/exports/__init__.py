"""A plan as a file.

formats   a plan to the bytes of any of these
lists     the list of plans, and their planned and actual costs
sheet     the funded work as CSV
workbook  the whole plan, with live formulas
report    the summary, as a PDF
"""
