"""Writes to budgets.

plans      making, changing and solving a plan; saving and approving it
decisions  a planner's pins, exclusions and ties
ordering   an approved plan's work to work orders
projects   the planner's own candidates
"""
