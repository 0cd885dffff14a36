"""A plan's candidates, as the records stand now.

base       what a candidate and its lines are
repairs    open defects, grouped by asset and urgency class
worth      the index that those repairs gain, and the rebuild cost that values it
retrofits  from the seismic priority list
projects   the planner's own
"""
