"""What each class of a risk graph means."""

HARMS = {"people": "People", "environment": "Environment", "assets": "Assets and production"}

CONSEQUENCES = {
    "people": {
        "CA": "Minor injury",
        "CB": "Serious injury, or one death",
        "CC": "Several deaths",
        "CD": "Catastrophic",
    },
    "environment": {
        "CA": "Minor damage, enough to be reported to the management",
        "CB": "Significant damage inside the fence",
        "CC": "Major damage outside the fence, soon cleaned up and not lasting",
        "CD": "Major damage outside the fence, slow to clean up or lasting",
    },
}
EXPOSURES = {"FA": "People are in the zone rarely or now and then", "FB": "Often or always"}
AVOIDANCES = {
    "PA": "Avoidable: there is an alert, an independent shutdown or escape, and time enough",
    "PB": "Any of the three is lacking",
}
DEMAND_CLASSES = {"W1": "Very low", "W2": "Low", "W3": "Relatively high"}

PL_SEVERITIES = {"S1": "Slight injury, which normally heals", "S2": "Lasting injury, or death"}
PL_FREQUENCIES = {"F1": "Seldom or briefly exposed", "F2": "Often or long exposed"}
PL_POSSIBILITIES = {"P1": "Avoidable under certain conditions", "P2": "Scarcely avoidable"}


def labelled(classes: dict[str, str]) -> dict[str, str]:
    return {key: f"{key}: {meaning}" for key, meaning in classes.items()}
