from hypothesis import HealthCheck, settings

# Seeded, and free of deadlines: speed is measured in benchmarks/.
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")
