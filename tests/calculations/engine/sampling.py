"""The sampler, for rates that a test chooses itself."""

from calculations.engine.methods.time_dependent.samples import Sampler


def sample_measures(sif, lambda_du, pfh=False):
    return Sampler(sif, {tag: rates.max() for tag, rates in lambda_du.items()}, pfh=pfh).measures(lambda_du)
