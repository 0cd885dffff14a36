"""Writes to the schedule.

intervals     a site's own intervals
assignments   assign, change, cancel, start
progress      the last dates and the statuses that follow from the inspections

Each takes the lock on an asset before it touches that asset's assignments, as the inspections'
own services do.
"""
