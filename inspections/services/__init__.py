"""Writes to inspections.

workflow    draft, submit, approve, return, revise
findings    the findings of a draft
photos      their photos
records     finished inspections that come from a file
repairs     what was mended
overrides   an engineer's grade for a facility
conditions  the ratings that follow from all of those
defects     the defects that do
"""
