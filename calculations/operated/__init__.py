"""Each SIF as it is operated, and the overview of follow-up."""
