from typing import Any

from django.conf import settings
from django.contrib.auth import views as auth
from django.contrib.messages.views import SuccessMessageMixin
from django.urls import reverse_lazy


class Login(auth.LoginView):
    template_name = "core/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"single_sign_on": bool(settings.OIDC_ISSUER)}


class PasswordChange(SuccessMessageMixin, auth.PasswordChangeView):
    template_name = "core/password.html"
    success_url = reverse_lazy("home")
    success_message = "Your password is changed."
