from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

# Seeded, and free of deadlines: speed is measured in benchmarks/.
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")

# Hypothesis also draws the literals of whichever modules of the checkout happen to be imported, so that a seed's
# examples would depend on the tests that ran before. It has no setting for that; its pool of them is left empty.
if hasattr(providers, "_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants
