"""A SIF's fault tree: its structure, picture, minimal cut sets, importance and Open-PSA model."""
