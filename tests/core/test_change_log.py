from tests.builders import make_tag, save
from tests.pages import submit, text


def test_the_log_is_searched_by_reason_and_by_value(login):
    client, tag = login("engineer"), make_tag("PT-1")
    submit(client, f"/tags/{tag.pk}/edit/", description="Separator", reason="Walkdown")
    for query in ("walkdown", "separator"):
        page = text(client.get("/changes/", {"q": query}))
        assert "Description: – → Separator" in page
        assert "1–1 of 1" in page


def test_the_log_shows_only_the_users_own_plants(api):
    save(make_tag("MINE"), description="a")
    save(make_tag("THEIRS", "P2"), description="b")
    labels = {row["label"] for row in api(P1="viewer").get("/api/v1/changes/").json()["results"]}
    assert {"MINE", "REC"} <= labels
    assert not {"THEIRS", "P2"} & labels


def test_changes_to_accounts_are_for_administrators_alone(api):
    admin = api("admin")
    admin.post("/api/v1/users/", {"username": "new", "role": "viewer"})
    assert admin.get("/api/v1/changes/?kind=core.user").json()["count"] == 1
    assert api("approver").get("/api/v1/changes/?kind=core.user").json()["count"] == 0
