from typing import Any

from django.urls import URLPattern, path

from sildata.operations.forms import events as forms
from sildata.operations.forms.settings import GroupSettingsForm, PlantSettingsForm
from sildata.operations.models import GroupSettings, PlantSettings
from sildata.operations.views import events, groups, lists, testing


def _pages(folder: str, listed: Any, form: Any, new: Any = None) -> list[URLPattern]:
    name, at = listed.model._meta.model_name, f"follow-up/{folder}/"
    edit = events.EventEdit.as_view(model=listed.model, form_class=form, list_url=f"{name}-list")
    return [
        path(at, listed.as_view(), name=f"{name}-list"),
        path(f"{at}new/", new or edit, name=f"{name}-new"),
        path(f"{at}<int:pk>/", events.event_page, {"model": listed.model}, name=f"{name}-event"),
        path(f"{at}<int:pk>/edit/", edit, name=f"{name}-edit"),
    ]


urlpatterns = [
    *_pages("tests", lists.TestList, forms.TestForm, testing.campaign),
    *_pages("failures", lists.FailureList, forms.FailureForm),
    *_pages("demands", lists.DemandList, forms.DemandForm),
    *_pages("bypasses", lists.BypassList, forms.BypassForm),
    *_pages("replacements", lists.DeviceChangeList, forms.DeviceChangeForm),
    *_pages("deferrals", lists.DeferralList, forms.DeferralForm),
    path("follow-up/bypasses/<int:pk>/close/", events.close_bypass, name="bypass-close"),
    path("follow-up/deferrals/<int:pk>/approve/", events.approve_deferral, name="deferral-approve"),
    path("follow-up/failures/<int:pk>/classify/", events.classify, name="failure-classify"),
    path("follow-up/classify/", lists.Queue.as_view(), name="failure-queue"),
    path("follow-up/classify/suggestion/", events.suggestion, name="failure-suggestion"),
    path("follow-up/due/", testing.due_page, name="tests-due"),
    path("follow-up/groups/", groups.group_list, name="equipment-groups"),
    path("follow-up/groups/<int:pk>/", groups.group_page, name="equipment-group"),
    path("follow-up/groups/<int:pk>/propose/", groups.propose, name="equipment-group-propose"),
    path(
        "follow-up/groups/<int:owner>/settings/",
        groups.SettingsEdit.as_view(
            model=GroupSettings, form_class=GroupSettingsForm, owner="equipment_group"
        ),
        name="equipment-group-settings",
    ),
    path(
        "follow-up/plants/<int:owner>/settings/",
        groups.SettingsEdit.as_view(model=PlantSettings, form_class=PlantSettingsForm, owner="plant"),
        name="follow-up-settings",
    ),
]
