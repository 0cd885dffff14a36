"""Receiving reports, assessing them, and assigning the inspections.

Each write first takes `responses.hold` on its sites, so that two reports of one earthquake, or
two workers, take their turns.
"""
