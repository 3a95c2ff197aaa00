"""Sizes past which a document is refused. All lie well above a real SIF."""

MAX_CHANNELS = 32
MAX_DEPTH = 12
MAX_ELEMENTS = 256
MAX_SHARED_TAGS = 64
MAX_TEST_EVENTS = 1_000_000
MAX_TEXT_LENGTH = 500
MAX_RATE = 1.0
MIN_DURATION_H = 1e-3
MAX_DURATION_H = 1e9
# Steps in building one decision diagram: only a tangle of shared tags comes near it.
MAX_DIAGRAM_STEPS = 200_000
# Time points multiplied by the arrays worked out at each: some seconds of work.
MAX_EVALUATION_SIZE = 500_000_000
# For one group, and in multiplications for one SIF: again some seconds.
MAX_MARKOV_STATES = 600
MAX_MARKOV_WORK = 1e11
MAX_SAMPLES = 100_000
# Past these a SIF gets fewer samples: numbers worked out, some seconds; and samples × tags, 40 MB.
MAX_SAMPLING_WORK = 1e9
MAX_SAMPLED_RATES = 5_000_000
FEWEST_SOUND_SAMPLES = 100
