from django.urls import path

from sildata.exchange.views import bulk_edit, exports, imports

urlpatterns = [
    path("import/", imports.start, name="import"),
    path("import/<int:pk>/", imports.upload_page, name="upload"),
    path("import/template.xlsx", exports.template, name="import-template"),
    path("import/mappings/<int:pk>/remove/", imports.forget_mapping, name="mapping-remove"),
    path("tags/bulk-edit/", bulk_edit.bulk_edit, name="tags-bulk-edit"),
    *(
        path(f"export/list.{form}", exports.export_list, {"form": form}, name=f"export-list-{form}")
        for form in ("xlsx", "csv")
    ),
    *(
        path(
            f"plants/<int:pk>/export.{form}",
            exports.export_plant,
            {"form": form},
            name=f"export-plant-{form}",
        )
        for form in ("xlsx", "zip")
    ),
]
