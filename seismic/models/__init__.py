from seismic.models.curves import OwnCurves
from seismic.models.hazard import Fault, SiteHazard
from seismic.models.results import Assessment, Part, Revision, Standing

__all__ = ["Assessment", "Fault", "OwnCurves", "Part", "Revision", "SiteHazard", "Standing"]
