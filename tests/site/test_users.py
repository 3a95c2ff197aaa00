from io import StringIO

import pytest
from django.core.management import call_command
from django.test import Client
from rest_framework.test import APIClient

from sildata.core.models import ApiToken, Change, User
from tests.builders import make_plant, make_user
from tests.pages import inputs, submit, text

PASSWORD = "a long test password"


def with_token(secret):
    return APIClient(HTTP_AUTHORIZATION=f"Token {secret}").get("/api/v1/plants/").status_code


def test_an_administrator_adds_a_user_with_a_role_on_one_plant(login):
    here, _ = make_plant("P1"), make_plant("P2")
    submit(
        login("admin"), "/users/new/", username="new", password=PASSWORD, **{f"plant{here.pk}": "engineer"}
    )
    client = Client()
    page = client.post("/login/", {"username": "new", "password": PASSWORD}, follow=True)
    assert page.request["PATH_INFO"] == here.get_absolute_url()
    assert Change.objects.get(kind="plant.plantrole").lines() == [("Role", "–", "Engineer")]
    assert not any(
        PASSWORD in str(change.values) or "md5" in str(change.values) for change in Change.objects.all()
    )


def test_a_weak_password_is_refused_and_no_user_is_made(login):
    assert "too short" in text(submit(login("admin"), "/users/new/", username="new", password="short"))
    assert not User.objects.filter(username="new").exists()


def test_a_plants_administrator_changes_only_roles_on_that_plant(login, api):
    here, there, user = make_plant("P1"), make_plant("P2"), make_user("other", P2="viewer")
    roles = {f"plant{here.pk}": "approver", f"plant{there.pk}": "admin"}
    submit(
        login(P1="admin"), f"/users/{user.pk}/edit/", role="admin", password="another long password", **roles
    )
    client = api(P1="admin")
    for forbidden in (
        {"role": "admin"},
        {"password": "another long password"},
        {"plant_roles": {"P2": "admin"}},
    ):
        assert client.patch(f"/api/v1/users/{user.pk}/", forbidden).status_code in (400, 403)
    user = User.objects.get(pk=user.pk)
    assert (user.role, user.roles_by_plant) == ("", {here.pk: "approver", there.pk: "viewer"})
    assert user.check_password(PASSWORD)


def test_a_role_that_is_taken_away_stops_working_at_once(api):
    client = api(P1="viewer")
    api("admin").patch(f"/api/v1/users/{client.user.pk}/", {"plant_roles": {"P1": ""}})
    assert client.get("/api/v1/plants/").status_code == 403


@pytest.mark.parametrize("change", [{"role": "approver"}, {"is_active": False}])
def test_the_last_administrator_cannot_lock_everyone_out(api, change):
    client = api("admin")
    assert "only administrator" in client.patch(f"/api/v1/users/{client.user.pk}/", change).content.decode()
    assert User.objects.filter(role="admin", is_active=True).exists()


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(login):
    client = login("viewer")
    secret = client.post("/tokens/", {"name": "Excel"}).context["secret"]
    assert secret not in str(
        [*ApiToken.objects.values(), *Change.objects.values(), text(client.get("/tokens/"))]
    )
    assert with_token(secret) == 200
    url = f"/tokens/{ApiToken.objects.get().pk}/revoke/"
    assert (login("approver").post(url).status_code, with_token(secret)) == (404, 200)
    client.post(url)
    assert with_token(secret) == 401


def test_the_token_command_makes_a_user_whose_token_ends_with_their_account(api):
    call_command("token", "robot", "--role=engineer", stdout=(output := StringIO()))
    assert with_token(output.getvalue().strip()) == 200
    api("admin").patch(f"/api/v1/users/{User.objects.get(username='robot').pk}/", {"is_active": False})
    assert with_token(output.getvalue().strip()) == 401


def test_ten_wrong_passwords_block_even_the_right_one(client, db):
    make_user("eve", "viewer")
    for _ in range(10):
        client.post("/login/", {"username": "eve", "password": "wrong"})
    response = client.post("/login/", {"username": "eve", "password": PASSWORD})
    assert (response.status_code, client.get("/plants/").status_code) == (429, 302)


def test_a_form_opened_earlier_does_not_give_back_a_role_that_was_taken_away(login):
    url, field = f"/users/{make_user('ann', P1='approver').pk}/edit/", f"plant{make_plant().pk}"
    slow = login("admin")
    opened = inputs(slow.get(url))
    submit(login(P1="admin"), url, **{field: ""})
    refused = slow.post(url, opened | {"first_name": "Ann"})
    assert refused.status_code == 409
    assert [change.lines() for change in refused.context["missed"]] == [[("Role", "Approver", "–")]]
    assert not User.objects.get(username="ann").can_approve
