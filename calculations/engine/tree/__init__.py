"""What a SIF's fault tree shows: a picture, minimal cut sets, importance, and an Open-PSA model."""
