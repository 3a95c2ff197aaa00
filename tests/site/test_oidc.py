"""Single sign-on, against a provider of our own that answers as Entra ID and Okta are documented to."""

import pytest
from django.test import Client
from joserfc.jwk import RSAKey

from sildata.core.models import Change, User
from tests.builders import make_plant, make_user, save
from tests.live.provider import provider_for
from tests.pages import inputs, submit, text

OTHER_KEY = RSAKey.generate_key(2048, {"kid": "one"})
ADDRESS = "kari@example.com"
NAMES = {"given_name": "Kari", "family_name": "Nordmann"}
# With the code flow, both put only these in the ID token.
THIN = {"name": "Kari Nordmann", "preferred_username": ADDRESS, "email": ADDRESS}
ENTRA = THIN | {"tid": "tenant", "oid": "object", "userinfo": {"sub": "id-1", "email": ADDRESS, **NAMES}}
OKTA = THIN | {"userinfo": {"sub": "id-1", **THIN, **NAMES, "email_verified": True}}


@pytest.fixture
def sign_on(settings, db, monkeypatch):
    """Gives the user who is logged in, or None. `sign_on.page` is what they see."""
    monkeypatch.setenv("NO_PROXY", "localhost")
    with provider_for(settings) as provider:

        def as_person(**claims):
            page = as_person.page = provider.sign_on(Client(), **claims)
            user = page.context["user"]
            assert page.request["PATH_INFO"] == ("/tokens/" if user.is_authenticated else "/login/")
            return User.objects.get(pk=user.pk) if user.is_authenticated else None

        yield as_person


@pytest.fixture
def kari(db):
    return save(make_user("kari", "approver"), email=ADDRESS)


def test_a_newcomer_gets_an_account_with_no_role_and_keeps_it(sign_on):
    make_user("Åse", "admin")
    user = sign_on(preferred_username="åse")
    assert (user.username, user.role, user.has_usable_password()) == ("åse-2", "", False)
    assert sign_on(preferred_username="renamed") == user


@pytest.mark.parametrize(
    "claims",
    [
        {"email": "Kari@Example.com", "email_verified": True, **NAMES},
        {"email": ADDRESS, "email_verified": "true", "name": "Kari Nordmann"},
        ENTRA | {"xms_edov": True},
        OKTA,
    ],
)
def test_a_verified_address_joins_the_prepared_account_and_names_it(sign_on, kari, claims):
    user = sign_on(**claims)
    assert (user, user.first_name, user.last_name, user.email) == (kari, "Kari", "Nordmann", ADDRESS)
    assert User.objects.count() == 1


@pytest.mark.parametrize(
    "claims",
    [
        ENTRA,
        ENTRA | {"xms_edov": False},
        OKTA | {"email_verified": False},
        THIN | {"email_verified": "false"},
        THIN | {"userinfo": {"sub": "someone else", "email": ADDRESS, "email_verified": True}},
        THIN | {"userinfo": {"sub": "id-1", "email": "own@example.com", "email_verified": True}},
        {"email_verified": True, "userinfo": {"sub": "id-1", "email": ADDRESS}},
        {"preferred_username": ADDRESS, "email_verified": True},
        {"email": "karı@example.com", "email_verified": True},
        {"email": "\N{KELVIN SIGN}ari@example.com", "email_verified": True},
        {"email": "kari\N{ZERO WIDTH SPACE}@example.com", "email_verified": True},
    ],
)
def test_an_address_that_the_provider_does_not_vouch_for_joins_no_account(sign_on, kari, claims):
    user = sign_on(**claims)
    assert user != kari and (user.role, user.email == ADDRESS) == ("", False)


@pytest.mark.parametrize(("first", "then"), [(ENTRA, ENTRA | {"xms_edov": True}), (THIN, OKTA)])
def test_a_missed_link_is_explained_and_made_once_the_provider_vouches(sign_on, kari, caplog, first, then):
    second = sign_on(**first)
    assert second.get_full_name() == "Kari Nordmann"
    assert f"new user “{ADDRESS}”" in text(sign_on.page) and "xms_edov" in caplog.text
    assert sign_on(**then) == kari
    assert not User.objects.get(pk=second.pk).is_active


def test_an_account_with_a_role_is_not_exchanged_for_a_prepared_one(sign_on, kari):
    own = save(sign_on(**ENTRA), role="viewer")
    assert sign_on(**OKTA) == own


@pytest.mark.parametrize("via", ["page", "api"])
def test_an_administrator_relinks_a_user_whose_identity_has_changed(sign_on, kari, login, api, caplog, via):
    assert sign_on(**OKTA) == kari
    earlier = sign_on.page.client
    # The address alone is not enough: it may have passed to someone else.
    second = sign_on(sub="id-2", email=ADDRESS, email_verified=True)
    assert second != kari and "linked to another identity" in caplog.text
    if via == "page":
        admin, url = login("admin"), f"/users/{kari.pk}/edit/"
        assert f"{ADDRESS} ({ADDRESS})" in text(admin.get(url))
        assert submit(admin, url, oidc_subject="id-2", reason="Moved").status_code == 302
    else:
        admin = api("admin")
        answer = admin.patch(f"/api/v1/users/{kari.pk}/", {"oidc_subject": "id-2", "reason": "Moved"})
        assert answer.json()["oidc_subject"] == "id-2"
    logged = Change.objects.filter(change_set__user=admin.user, change_set__reason="Moved")
    assert {change.object_id: change.values["oidc_subject"] for change in logged} == {
        kari.pk: ["id-1", "id-2"],
        second.pk: ["id-2", None],
    }
    assert not User.objects.get(pk=second.pk).is_active
    assert earlier.get("/tokens/").status_code == 302
    assert sign_on(sub="id-2") == kari and sign_on(sub="id-1") != kari


def test_an_unlinked_user_is_linked_again_by_address(sign_on, kari, login):
    sign_on(**OKTA)
    submit(login("admin"), f"/users/{kari.pk}/edit/", oidc_subject="")
    assert sign_on(sub="id-2", email=ADDRESS, email_verified=True) == kari


def test_a_form_opened_before_the_first_login_does_not_undo_the_link(sign_on, kari, login):
    admin, url = login("admin"), f"/users/{kari.pk}/edit/"
    opened = inputs(admin.get(url))
    sign_on(**OKTA)
    conflict = admin.post(url, opened | {"role": "engineer"})
    assert (conflict.status_code, admin.post(url, inputs(conflict)).status_code) == (409, 302)
    kari.refresh_from_db()
    assert (kari.oidc_subject, kari.role) == ("id-1", "engineer")


def test_no_identity_is_taken_from_a_user_with_a_role_or_by_one_plants_administrator(sign_on, kari, api):
    sign_on(**OKTA)
    sign_on(sub="id-2")
    make_plant()
    ola = make_user("ola", P1="viewer")
    url = f"/api/v1/users/{ola.pk}/"
    assert "logs in as kari" in api("admin").patch(url, {"oidc_subject": "id-1"}).json()["oidc_subject"][0]
    local = api(P1="admin")
    assert [local.patch(url, {"oidc_subject": sub}).status_code for sub in ("id-2", "id-3")] == [403, 403]
    assert "oidc_subject" not in inputs(local.get(f"/users/{ola.pk}/edit/"))
    assert User.objects.get(pk=ola.pk).oidc_subject == ""


@pytest.mark.parametrize(
    ("claims", "username", "name"),
    [
        ({"given_name": None, "family_name": "Lie", "email": None, "name": None}, "id-1", "Lie"),
        ({"email": "jørn@acme.no", "email_verified": True, "name": "Jørn"}, "jørn@acme.no", "Jørn"),
        ({"given_name": "A\0\ud800\nB", "family_name": ["x"], "preferred_username": 7}, "id-1", "A B"),
        ({"email": f"{'a' * 300}@b.no", "email_verified": True, "name": "x" * 300}, "a" * 140, "x" * 150),
    ],
)
def test_odd_claims_still_give_an_account(sign_on, claims, username, name):
    user = sign_on(**claims)
    assert (user.username, user.get_full_name(), user.email) == (username, name, "")


@pytest.mark.parametrize(
    "fault",
    [
        *({"key": OTHER_KEY}, {"aud": "another"}, {"iss": "elsewhere"}, {"nonce": "old"}, {"exp": 1}),
        *({"sub": ""}, {"sub": None}, {"sub": "a\0"}, {"sub": "a" * 256}),
    ],
)
def test_a_token_that_is_not_for_this_login_is_refused(sign_on, fault):
    assert sign_on(**fault) is None
    assert not User.objects.exists()


@pytest.mark.parametrize("role", ["viewer", ""])
def test_a_deactivated_user_stays_out(sign_on, kari, role):
    save(make_user("eve", role), oidc_subject="id-1", is_active=False, password="!")
    assert sign_on(**OKTA) is None


def test_it_is_off_unless_set_up(client, db):
    assert "company account" not in text(client.get("/login/"))
    assert client.get("/login/oidc/").status_code == 404
