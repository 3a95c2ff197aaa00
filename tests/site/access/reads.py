"""Every address that answers GET, by who may read it. A name in braces is one of `two_plants`."""

OPEN = "/login/ /health/ /static/core/sildata.css"
# Open too, but absent until single sign-on is set up, as it is in test_oidc.py.
SINGLE_SIGN_ON = "/login/oidc/ /login/oidc/callback/"
NOWHERE = "/api/v1/nowhere/"

# These hold no data, or only what the user may see, which for a user with no role is nothing.
LOGGED_IN = """
/ /plants/ /password/ /tokens/ /import/ /import/template.xlsx /changes/ /changes/?plant_id={plant}
/tags/ /tags/?plant={code} /tags/?q={word} /sifs/ /sifs/changed/ /sifs/corrections/
/sources/ /records/ /records/due/
/reports/ /reports/check-file/ /export/list.xlsx?list=/sifs/ /export/list.csv?list=/tags/
/export/list.csv?list=/changes/ /export/list.csv?list=/follow-up/failures/
/follow-up/ /follow-up/summary/ /follow-up/sifs/ /follow-up/due/ /follow-up/groups/
/follow-up/classify/ /follow-up/classify/suggestion/?failure_mode=FTC /follow-up/tests/ /follow-up/failures/
/follow-up/demands/ /follow-up/bypasses/ /follow-up/replacements/ /follow-up/deferrals/ /follow-up/digest/
/api/v1/schema/?format=json /api/v1/docs/ /api/v1/tokens/ /api/v1/email-digest/
/status/
"""

VIEWER = """
/plants/{plant}/ /plants/{plant}/export.xlsx /plants/{plant}/export.zip /plants/{plant}/reports/
/plants/{plant}/earlier/?day={yesterday} /plants/test-plans/{plan}/ /tags/{tag}/ /changes/{entry}/
/sifs/{sif}/ /sifs/{sif}/reports/ /sifs/{sif}/intervals/ /sifs/{sif}/what-if/ /sifs/{sif}/operated/
/sifs/{sif}/operated/updated/ /sifs/{sif}/operated/curve.svg /sifs/assessments/{lopa}/ /risk-criteria/
/sifs/runs/{run}/ /sifs/runs/{run}/curve.svg /sifs/runs/{run}/fault-tree/ /sifs/runs/{run}/fault-tree.xml
/sifs/runs/{run}/document.json
/reports/{report}/ /reports/{report}/pdf/ /reports/{dossier}/ /reports/{dossier}/pdf/
/follow-up/due/?plant={code} /follow-up/groups/{group}/ /follow-up/groups/{group}/trend.svg?plant={code}
/follow-up/records/{company_record}/ /follow-up/tests/{test}/ /follow-up/failures/{failure}/
/follow-up/demands/{demand}/ /follow-up/bypasses/{bypass}/ /follow-up/replacements/{change}/
/follow-up/deferrals/{deferral}/
/sources/{source}/ /sources/attachments/{attachment}/ /records/{record}/ /records/{record}/compare/
/records/revisions/{revision}/ /records/revisions/{revision}/withdraw/ /records/review/
/records/review/impact/?revision={in_review} /records/types/ /records/types/{type}/
/records/types/{type}/rates.svg
"""

VIEWER_API = """
sources/ sources/{source}/ attachments/ attachments/{attachment}/ attachments/{attachment}/file/
equipment-types/ equipment-types/{type}/ equipment-types/{type}/plot/ records/ records/{record}/
revisions/ revisions/{revision}/ revisions/{in_review}/differences/?since={revision}
revisions/{revision}/flags/ library-settings/ letterhead/
impact/approval/?revision={in_review} impact/withdrawal/?revision={revision}
plants/ plants/{plant}/ tags/ tags/?plant={code} tags/{tag}/ sifs/ sifs/{sif}/ sifs/{sif}/intervals/
sifs/{sif}/report-text/ plants/{plant}/report-text/ plants/{plant}/earlier/?as_of={yesterday}
runs/ runs/?sif={sif} runs/{run}/ runs/{run}/fault-tree/ runs/{run}/open-psa/
corrections/ corrections/{correction}/
assessments/ assessments/{lopa}/ risk-graphs/ risk-graphs/{graph}/ risk-matrices/ risk-matrices/{matrix}/
typical-events/ typical-events/offered/ typical-events/{typical}/
tests/ tests/{test}/ failures/ failures/{failure}/ demands/ demands/{demand}/ bypasses/ bypasses/{bypass}/
device-changes/ device-changes/{change}/ deferrals/ deferrals/{deferral}/ equipment-groups/ tests-due/
tests-due/?plant={code} company-records/ company-records/{evidence}/ company-records/{evidence}/impact/
plants/{plant}/follow-up-settings/ plants/{plant}/test-plan-options/
equipment-groups/{group}/ equipment-groups/{group}/settings/
as-operated/ as-operated/{sif}/ as-operated/{sif}/updated-rates/ test-plans/ test-plans/{plan}/
reports/ reports/{report}/ reports/{report}/changes/ reports/{checked}/pdf/ reports/{follow_up}/pdf/
exports/plant/?plant={code}&type=zip exports/template/?table=tags import-mappings/ changes/ changes/{entry}/
status/
"""

ENGINEER = """
/plants/{plant}/edit/ /plants/{plant}/report-text/ /plants/{plant}/test-plans/new/
/tags/new/ /tags/new/?copy={tag} /tags/{tag}/edit/ /tags/bulk-edit/ /sifs/new/?copy={sif} /sifs/{sif}/edit/
/sifs/{sif}/report-text/ /sifs/{sif}/assessments/new/ /sifs/{sif}/assessments/new/lopa/
/sifs/{sif}/assessments/new/risk_matrix/{matrix}/ /sifs/assessments/{lopa}/edit/
/sifs/assessments/{lopa}/cause/ /risk-criteria/graphs/new/ /risk-criteria/matrices/new/
/risk-criteria/events/new/ /risk-criteria/events/{typical}/ /reports/dossier/ /reports/follow-up/
/follow-up/tests/new/?plant={code}&due=on /follow-up/failures/new/?plant={code} /follow-up/demands/new/
/follow-up/bypasses/new/ /follow-up/replacements/new/ /follow-up/deferrals/new/
/follow-up/tests/{test}/edit/ /follow-up/failures/{failure}/edit/ /follow-up/demands/{demand}/edit/
/follow-up/bypasses/{bypass}/edit/ /follow-up/replacements/{change}/edit/
/follow-up/deferrals/{deferral}/edit/ /follow-up/plants/{plant}/settings/
/sources/new/ /sources/{source}/edit/ /records/new/ /records/{record}/edit/ /records/{record}/replace/
/records/types/new/ /records/types/{type}/edit/ /api/v1/imports/
/risk-criteria/graphs/{graph}/ /risk-criteria/matrices/{matrix}/
"""

ENGINEER_OF_ALL = "/plants/new/ /follow-up/groups/{group}/settings/"
ADMIN = (
    "/users/ /users/{colleague}/edit/ /export/list.csv?list=/users/ /api/v1/users/ /api/v1/users/{colleague}/"
)
ADMIN_OF_ALL = "/users/new/ /records/settings/ /reports/letterhead/"
KEEPER = "/import/{upload}/ /api/v1/imports/{upload}/ /api/v1/import-mappings/{mapping}/"
KEEPER_OR_ADMIN = "/api/v1/tokens/{token}/"

READS = {
    url: needs
    for needs, urls in {
        "login": LOGGED_IN.split(),
        "viewer": [*VIEWER.split(), "/api/v1/", *(f"/api/v1/{url}" for url in VIEWER_API.split())],
        "engineer": ENGINEER.split(),
        "all-engineer": ENGINEER_OF_ALL.split(),
        "admin": ADMIN.split(),
        "all-admin": ADMIN_OF_ALL.split(),
        "keeper": KEEPER.split(),
        "keeper or admin": KEEPER_OR_ADMIN.split(),
    }.items()
    for url in urls
}
