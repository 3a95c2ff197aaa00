from datetime import timedelta
from io import StringIO

import pytest
from django.contrib.auth import HASH_SESSION_KEY
from django.contrib.auth.base_user import AbstractBaseUser
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone
from rest_framework.test import APIClient

from sildata.core.editing import editing
from sildata.core.models import ApiToken, Change, User, Via
from sildata.core.services import issue_token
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


def token_of(user):
    with editing(user, Via.PAGE) as editor:
        return issue_token(editor, user, "Excel")[1]


@pytest.fixture(params=["page", "API"])
def administer(request, login, api):
    """Changes a user as an administrator of all plants does."""
    client = login("admin") if request.param == "page" else api("admin")

    def change(user, **values):
        if request.param == "page":
            assert submit(client, f"/users/{user.pk}/edit/", **values).status_code == 302
        else:
            assert client.patch(f"/api/v1/users/{user.pk}/", values).status_code == 200

    return change


@pytest.mark.parametrize("by_release_0_1", [False, True])
def test_reactivating_a_user_brings_back_no_session_and_no_token(login, administer, by_release_0_1):
    leaver, colleague = login("viewer"), login("viewer")
    secrets = [token_of(client.user) for client in (leaver, colleague)]
    if by_release_0_1:
        User.objects.filter(pk=leaver.user.pk).update(is_active=False)
    else:
        administer(leaver.user, is_active=False)
    assert [token.user for token in login("admin").get("/tokens/").context["tokens"]] == [colleague.user]
    administer(leaver.user, is_active=True)
    assert [client.get("/plants/").status_code for client in (leaver, colleague)] == [302, 200]
    assert [with_token(secret) for secret in secrets] == [401, 200]
    assert "revoked_at" in Change.of(leaver.user.tokens.get()).first().values
    leaver.post("/login/", {"username": leaver.user.username, "password": PASSWORD})
    assert (leaver.get("/plants/").status_code, with_token(token_of(leaver.user))) == (200, 200)


def test_a_session_from_before_an_upgrade_outlives_an_ordinary_change_of_its_user(login, administer):
    client = login("viewer")
    secret = token_of(client.user)
    assert client.session[HASH_SESSION_KEY] == AbstractBaseUser.get_session_auth_hash(client.user)
    administer(client.user, first_name="Åse")
    assert (client.get("/plants/").status_code, with_token(secret)) == (200, 200)


def test_the_token_command_prints_no_token_that_could_not_work(db):
    User.objects.create_user("robot", is_active=False)
    with pytest.raises(CommandError, match="deactivated"):
        call_command("token", "robot", "--role=engineer")
    assert (User.objects.get().role, ApiToken.objects.count()) == ("", 0)


def test_a_users_own_password_change_is_logged_and_ends_only_their_other_sessions(login):
    client, elsewhere, new = login(), Client(), "another long password"
    elsewhere.force_login(client.user)
    submit(client, "/password/", old_password=PASSWORD, new_password1=new, new_password2=new)
    [change] = Change.of(client.user)
    assert (change.change_set.user, change.lines()) == (client.user, [("Password", "–", "set")])
    assert [each.get("/plants/").status_code for each in (client, elsewhere)] == [200, 302]
    assert User.objects.get(pk=client.user.pk).check_password(new)


def test_an_administrators_reset_ends_the_block_of_that_user_alone(client, administer):
    eve, _ = make_user("eve", "viewer"), make_user("bob", "viewer")
    for name in ("eve", "bob") * 10:
        client.post("/login/", {"username": name, "password": "wrong"})
    administer(eve, password="another long password")
    assert client.post("/login/", {"username": "bob", "password": PASSWORD}).status_code == 429
    assert client.post("/login/", {"username": "eve", "password": "another long password"}).status_code == 302


def test_sending_the_token_form_again_makes_no_second_token(login):
    client = login("viewer")
    form = inputs(client.get("/tokens/")) | {"name": "Excel"}
    first, double_click = (client.post("/tokens/", form) for _ in range(2))
    secret = first.context["secret"]
    assert (double_click.context["secret"], with_token(secret)) == (secret, 200)
    ApiToken.objects.update(created_at=timezone.now() - timedelta(minutes=1))
    reloaded = text(client.post("/tokens/", form, follow=True))
    assert "was made earlier" in reloaded and secret not in reloaded
    assert ApiToken.objects.count() == 1
    # A new form makes a new token, and so does the same nonce from another user.
    others = (
        client.post("/tokens/", inputs(first) | {"name": "Excel"}),
        submit(login(), "/tokens/", name="Excel", nonce=form["nonce"]),
    )
    assert len({secret, *(page.context["secret"] for page in others)}) == 3


def test_a_new_user_name_may_not_differ_by_case_alone_but_a_stored_one_can_be_edited(api):
    client, _, stored = api("admin"), make_user("Åse"), make_user("åse")
    assert "exists" in client.post("/api/v1/users/", {"username": "ÅSE"}).json()["username"][0]
    assert client.patch(f"/api/v1/users/{stored.pk}/", {"is_active": False}).status_code == 200
