"""Writes to inspections.

workflow    draft, submit, approve, return, revise
findings    the findings of a draft
records     finished inspections that come from a file
conditions  the defects and ratings that follow from the approved ones
"""
