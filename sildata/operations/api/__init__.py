from sildata.operations.api import events, follow_up

# Company records are served with the step that moves results, by `calculations.operated.api`.
ROUTES = {
    "tests": events.TestViewSet,
    "failures": events.FailureViewSet,
    "demands": events.DemandViewSet,
    "bypasses": events.BypassViewSet,
    "device-changes": events.DeviceChangeViewSet,
    "deferrals": events.DeferralViewSet,
    "equipment-groups": follow_up.GroupViewSet,
    "tests-due": follow_up.DueViewSet,
    "plants/<int:id>/follow-up-settings": follow_up.FollowUpSettings,
    "equipment-groups/<int:id>/settings": follow_up.EquipmentGroupSettings,
}
