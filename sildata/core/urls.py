from django.contrib.auth import views as auth
from django.contrib.messages.views import SuccessMessageMixin
from django.urls import path, reverse_lazy

from sildata.core.views.log import ChangeList


class PasswordChange(SuccessMessageMixin, auth.PasswordChangeView):
    template_name = "core/password.html"
    success_url = reverse_lazy("home")
    success_message = "Your password is changed."


urlpatterns = [
    path("login/", auth.LoginView.as_view(template_name="core/login.html"), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", PasswordChange.as_view(), name="password"),
    path("changes/", ChangeList.as_view(), name="changes"),
]
