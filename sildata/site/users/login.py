from typing import Any

from django.conf import settings
from django.contrib.auth import views as auth
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.messages.views import SuccessMessageMixin
from django.urls import reverse_lazy

from sildata.core.services import change_own_password


class Login(auth.LoginView):
    template_name = "core/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"single_sign_on": bool(settings.OIDC_ISSUER)}


class LoggedPasswordForm(PasswordChangeForm):
    def save(self, commit: bool = True) -> Any:
        self.user = change_own_password(self.user.pk, self.cleaned_data["new_password1"])
        return self.user


class PasswordChange(SuccessMessageMixin, auth.PasswordChangeView):
    form_class = LoggedPasswordForm
    template_name = "core/password.html"
    success_url = reverse_lazy("home")
    success_message = "Your password is changed."
