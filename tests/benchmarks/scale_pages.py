"""What the scale benchmark asks for. A name in braces stands for the id of such an object."""

# Each is also timed as the poll that its page sends while nothing changes.
LIVE = [
    "/plants/",
    "/plants/{plant}/",
    "/follow-up/summary/?plant=DEMO",
    "/follow-up/",
    "/sifs/",
    "/sifs/{sif}/",
    "/follow-up/sifs/",
]

LISTS = [
    "/sifs/?sort=condition",
    "/sifs/?condition=marginal&plant=DEMO",
    "/sifs/?q=HIPPS",
    "/sifs/?page=30",
    "/tags/",
    "/tags/?plant=DEMO&equipment_group=Isolators",
    "/tags/?q=XV-0012",
    "/tags/?sort=record",
    "/tags/?page=200",
    "/records/",
    "/sources/",
    "/reports/",
    "/changes/",
    "/changes/?plant_id={plant}",
    "/changes/?kind=plant.tag",
    "/follow-up/tests/",
    "/follow-up/tests/?plant=DEMO&result=fail",
    "/follow-up/tests/?q=XV-0012",
    "/follow-up/tests/?sort=tag",
    "/follow-up/failures/",
    "/follow-up/classify/",
    "/follow-up/demands/",
    "/follow-up/bypasses/",
    "/follow-up/due/",
    "/follow-up/due/?state=overdue&page=20",
    "/follow-up/groups/",
]

PAGES = [
    "/sifs/{sif}/edit/",
    "/sifs/{sif}/what-if/",
    "/sifs/{sif}/operated/",
    "/sifs/runs/{run}/fault-tree/",
    "/tags/{tag}/",
    "/tags/{tag}/edit/",
    "/records/{record}/",
    "/follow-up/failures/new/?plant=DEMO",
]

API = [
    f"/api/v1/{url}"
    for url in [
        "sifs/",
        "tags/",
        "tags/?plant=DEMO&retired=false&q=XV-0012&page_size=50",
        "records/",
        "runs/",
        "tests/",
        "failures/",
        "bypasses/",
        "demands/",
        "as-operated/",
        "tests-due/",
        "equipment-groups/",
        "reports/",
        "changes/",
    ]
]

# Known to be slow at a company's size, so asked for once.
HEAVY = ["/changes/?q=XV-0012", "/follow-up/groups/{group}/"]
