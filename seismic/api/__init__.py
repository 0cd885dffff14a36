from rest_framework.routers import SimpleRouter

from seismic.api import inputs, runs

router = SimpleRouter()
router.register("scenarios", runs.ScenarioRoutes, basename="scenario")
router.register("annual-runs", runs.AnnualRunRoutes, basename="annual-run")
router.register("annual-loss", runs.AnnualLossRoutes, basename="annual-loss")
router.register("faults", inputs.FaultRoutes)
router.register("hazard-curves", inputs.HazardRoutes, basename="hazard")
router.register("own-curves", inputs.OwnCurvesRoutes, basename="owncurves")
router.register("fragility", inputs.FragilityRoutes, basename="fragility")
