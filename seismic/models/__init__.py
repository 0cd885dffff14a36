from seismic.models.curves import OwnCurves
from seismic.models.hazard import Fault, SiteHazard
from seismic.models.results import Assessment, Revision, Standing

__all__ = ["Assessment", "Fault", "OwnCurves", "Revision", "SiteHazard", "Standing"]
