"""The SIL bands of IEC 61508 and IEC 61511."""

# A measure must lie below the limit: SIL 1 first.
PFD_LIMITS = (1e-1, 1e-2, 1e-3, 1e-4)
PFH_LIMITS = (1e-5, 1e-6, 1e-7, 1e-8)


def sil_band(value: float, limits: tuple[float, ...]) -> int:
    """From 0, for no SIL, to 4."""
    return sum(value < limit for limit in limits)
