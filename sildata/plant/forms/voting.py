"""What the SIF editor and the what-if panel share of a voting group."""

from typing import Any

from django import forms

from sildata.core.forms import FieldsForm

WITH_DIAGNOSTICS = {
    1: {"1oo1D": "1oo1D: 1 of 1, and detected failures trip"},
    2: {"1oo2D": "1oo2D: 1 of 2, switched by diagnostics"},
}


class VotingForm(FieldsForm):
    def offer_votes(self, channels: int, prompt: str = "") -> dict[str, str]:
        votes = {
            **({"": prompt} if prompt else {}),
            **{
                f"{m}oo{channels}": f"{m}oo{channels}: {m} of {channels} must work"
                for m in range(1, channels + 1)
            },
            **WITH_DIAGNOSTICS.get(channels, {}),
            "series": "Series: all must work",
        }
        self.fields["vote"] = forms.ChoiceField(label="Voting", choices=list(votes.items()))
        return votes

    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("vote") != "1oo2D":
            # The page hides the field, so whatever is left in it must not count.
            self.errors.pop("comparison_efficiency", None)
            self.cleaned_data["comparison_efficiency"] = None
        return super().clean()
