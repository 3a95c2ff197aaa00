from django.urls import path

from sildata.library.views import editing, equipment, records, sources, steps

urlpatterns = [
    path("sources/", sources.SourceList.as_view(), name="sources"),
    path("sources/new/", sources.SourceEdit.as_view(), name="source-new"),
    path("sources/<int:pk>/", sources.source_page, name="source"),
    path("sources/<int:pk>/edit/", sources.SourceEdit.as_view(), name="source-edit"),
    path("sources/<int:pk>/attach/", sources.attach, name="source-attach"),
    path("sources/attachments/<int:pk>/", sources.download, name="attachment"),
    path("sources/attachments/<int:pk>/retire/", sources.retire, name="attachment-retire"),
    path("sources/attachments/<int:pk>/restore/", sources.restore, name="attachment-restore"),
    path("records/", records.RecordList.as_view(), name="records"),
    path("records/due/", records.DueList.as_view(), name="records-due"),
    path("records/settings/", editing.PolicyEdit.as_view(), name="library-settings"),
    path("records/new/", editing.RecordEdit.as_view(), name="record-new"),
    path("records/<int:pk>/", records.record_page, name="record"),
    path("records/<int:pk>/edit/", editing.RecordEdit.as_view(), name="record-edit"),
    path("records/<int:pk>/compare/", records.compare, name="record-compare"),
    path("records/revisions/<int:pk>/", records.revision_page, name="revision"),
    *(
        path(f"records/revisions/<int:pk>/{step}/", steps.take, {"step": step}, name=f"revision-{step}")
        for step in steps.STEPS
    ),
    path("records/types/", equipment.tree_page, name="equipment-types"),
    path("records/types/new/", equipment.EquipmentTypeEdit.as_view(), name="equipment-type-new"),
    path("records/types/<int:pk>/", equipment.type_page, name="equipment-type"),
    path("records/types/<int:pk>/edit/", equipment.EquipmentTypeEdit.as_view(), name="equipment-type-edit"),
    path("records/types/<int:pk>/rates.svg", equipment.plot, name="equipment-type-plot"),
]
