"""How the spread of each record's λDU carries through to the SIF's failure measure."""
