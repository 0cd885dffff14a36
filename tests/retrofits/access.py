from core.access import Role

# An appraisal stores nothing, so any role may ask for one.
RESTRICTED = {"POST api:appraisal-list retrofits:cash-flow": set(Role.values)}
READ_BY_ALL = """
    retrofits:list retrofits:priorities retrofits:programme retrofits:asset retrofits:cash-flow
    api:retrofit-list api:retrofit-programme api:retrofit-gaps
"""
