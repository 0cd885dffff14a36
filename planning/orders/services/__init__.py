"""Writes to work orders.

orders    making them, from defects or empty, and changing their facts
lines     their lines
workflow  start, complete, reopen, cancel
photos    before and after
guards    what those share
"""
