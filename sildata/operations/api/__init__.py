from sildata.operations.api import events, follow_up

ROUTES = {
    "tests": events.TestViewSet,
    "failures": events.FailureViewSet,
    "demands": events.DemandViewSet,
    "bypasses": events.BypassViewSet,
    "device-changes": events.DeviceChangeViewSet,
    "deferrals": events.DeferralViewSet,
    "equipment-groups": follow_up.GroupViewSet,
    "tests-due": follow_up.DueViewSet,
    "company-records": follow_up.EvidenceViewSet,
    "follow-up-settings": follow_up.PlantSettingsViewSet,
    "equipment-group-settings": follow_up.GroupSettingsViewSet,
}
