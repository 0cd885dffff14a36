"""Reports for people to read and sign. One `Document` is written as a PDF or as a workbook.

blocks    what a document is made of
formats   a document to a file or a download
pdf       hands a document to typst, as data; `document.typ` lays it out
typeset   runs typst, in a process of its own
workbook  the same document as xlsx, set up for printing
photos    photos at the size at which they are printed
words     the few words that are on every document
"""
