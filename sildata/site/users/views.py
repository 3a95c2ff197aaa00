from datetime import timedelta
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from sildata.core import display, services
from sildata.core.access import user_of
from sildata.core.editing import editing
from sildata.core.filters import Search
from sildata.core.models import Change, Role, User, Via
from sildata.core.repeated_posts import handles_repeats
from sildata.core.tables import Table
from sildata.core.views.edits import ObjectEdit
from sildata.core.views.lists import ObjectList
from sildata.site.users import access, forms

# After a double click, the browser shows only the second answer.
TOKEN_SHOWN_FOR = timedelta(seconds=30)


class UserFilter(django_filters.FilterSet):
    q = Search("username", "first_name", "last_name", "email")


class UserTable(Table):
    username = tables.TemplateColumn(template_name="site/user_cell.html", verbose_name="User")
    email = tables.Column("E-mail")
    role = tables.Column("On all plants")
    plants = tables.Column("On single plants", empty_values=(), orderable=False)
    last_login = tables.DateTimeColumn(verbose_name="Last login")

    class Meta(Table.Meta):
        order_by = "username"

    def render_plants(self, record: User) -> str:
        roles = access.plant_roles(self.request.user, record)
        return ", ".join(f"{Role(role).label} on {plant}" for plant, role in roles.items()) or display.MISSING


class UserList(ObjectList):
    title = "Users and roles"
    template_name = "site/users.html"
    filterset_class = UserFilter
    table_class = UserTable

    def get_queryset(self) -> QuerySet:
        return access.managed_users(user_of(self.request))


class UserEdit(ObjectEdit):
    model, form_class, list_url, key = User, forms.UserForm, "users", "username"
    template_name = "site/user_edit.html"

    def check_role(self) -> None:
        if not self.instance.pk:
            super().check_role()

    def find(self, pk: int | str) -> User:
        return get_object_or_404(access.managed_users(user_of(self.request)), pk=pk)

    def changes(self) -> QuerySet[Change]:
        grants = self.instance.plant_roles.values("pk")
        changes = super().changes() | Change.objects.filter(kind="plant.plantrole", object_id__in=grants)
        admin = user_of(self.request)
        if not admin.holds_everywhere(Role.ADMIN):
            changes = changes.filter(plant_key__in=[plant.pk for plant in access.managed_plants(admin)])
        return changes.order_by("-pk")

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        if self.instance == self.request.user:
            update_session_auth_hash(self.request, User.objects.get(pk=self.instance.pk))
        return response


@handles_repeats
def tokens(request: HttpRequest) -> HttpResponse:
    user, secret = user_of(request), None
    form = forms.TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        secret = form.secret_for(user)
        with editing(user, Via.PAGE) as editor:
            if (token := services.find_token(secret)) is None:
                token, _ = services.issue_token(editor, user, form.cleaned_data["name"], secret)
        if token.revoked_at or timezone.now() - token.created_at > TOKEN_SHOWN_FOR:
            messages.info(request, f"The token “{token.name}” was made earlier, and cannot be shown again.")
            return redirect("tokens")
        form = forms.TokenForm()
    in_force = access.managed_tokens(user).filter(revoked_at=None, user__is_active=True).order_by("-pk")
    return render(request, "site/tokens.html", {"form": form, "secret": secret, "tokens": in_force})


@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(access.managed_tokens(user_of(request)), pk=pk)
    with editing(user_of(request), Via.PAGE) as editor:
        services.revoke_token(editor, token)
    messages.success(request, f"Revoked the token {token}.")
    return redirect("tokens")
