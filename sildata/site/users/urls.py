from django.contrib.auth.views import LogoutView
from django.urls import path

from sildata.site.users import login, oidc, views

urlpatterns = [
    path("login/", login.Login.as_view(), name="login"),
    path("login/oidc/", oidc.start, name="oidc-login"),
    path("login/oidc/callback/", oidc.callback, name="oidc-callback"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", login.PasswordChange.as_view(), name="password"),
    path("users/", views.UserList.as_view(), name="users"),
    path("users/new/", views.UserEdit.as_view(), name="user-new"),
    path("users/<int:pk>/edit/", views.UserEdit.as_view(), name="user-edit"),
    path("tokens/", views.tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", views.revoke, name="token-revoke"),
]
