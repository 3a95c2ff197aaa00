import secrets
from typing import Any

from django import forms
from django.conf import settings
from django.utils.crypto import salted_hmac

from sildata.core.editing import Editor
from sildata.core.forms import EditForm, FieldsForm
from sildata.core.models import Role, User
from sildata.plant.services import set_plant_roles
from sildata.site.users import access, identities

ACCOUNT = ("username", "first_name", "last_name", "email", "password", "is_active")


class UserForm(EditForm):
    """A plant's administrator can change only the roles on that plant."""

    password = forms.CharField(
        label="New password",
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 10 characters. It also ends a block after wrong passwords. "
        "Leave it empty to keep the present one, or for single sign-on.",
    )

    class Meta(FieldsForm.Meta):
        model = User
        fields = ("username", "first_name", "last_name", "email", "is_active", "role")
        help_texts = {
            "username": "Shown on approvals and in the change log.",
            "is_active": "Off: logs the user out, and revokes their API tokens for good.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        roles = [("", "No role"), *Role.choices]
        self.fields["role"] = forms.ChoiceField(label="On all plants", choices=roles, required=False)
        self.plants = {f"plant{plant.pk}": plant for plant in access.managed_plants(self.user)}
        held = access.plant_roles(self.user, self.instance) if self.instance.pk else {}
        for name, plant in self.plants.items():
            self.fields[name] = forms.ChoiceField(label=f"On {plant}", choices=roles, required=False)
            self.initial[name] = held.get(plant, "")
        for name in () if self.user.holds_everywhere(Role.ADMIN) else (*ACCOUNT, "role"):
            self.fields[name].disabled = True
        self.sections = {"Account": ACCOUNT, "Roles": ("role", *self.plants)}
        if self.user.holds_everywhere(Role.ADMIN) and (settings.OIDC_ISSUER or self.instance.oidc_subject):
            self.fields["oidc_subject"] = forms.ChoiceField(
                label="Single sign-on",
                choices=identities.choices(self.instance),
                required=False,
                help_text="If the person's login made a second user, ask for its name and choose it here. "
                "It is then deactivated. A user who is not linked is linked at the next login with "
                "their e-mail address, if the provider has verified it.",
            )
            self.initial["oidc_subject"] = self.instance.oidc_subject
            self.sections["Account"] = (*ACCOUNT, "oidc_subject")

    def write(self, editor: Editor) -> User:
        values = self.values()
        roles = {plant: values.pop(name) for name, plant in self.plants.items()}
        if self.user.holds_everywhere(Role.ADMIN):
            identities.save_with_identity(editor, self.instance, values)
        set_plant_roles(editor, self.instance, roles)
        return self.instance


class TokenForm(forms.Form):
    name = forms.CharField(label="What the new token is for", max_length=100)
    nonce = forms.CharField(widget=forms.HiddenInput, required=False, initial=secrets.token_hex)

    def secret_for(self, user: User) -> str:
        """The same each time that one form is sent, so a double click or a reload makes no second token."""
        nonce = self.cleaned_data["nonce"] or secrets.token_hex()
        sent = f"{user.pk} {nonce} {self.cleaned_data['name']}"
        return salted_hmac("sildata API token", sent, algorithm="sha256").hexdigest()[:40]
