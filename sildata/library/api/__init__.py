from sildata.library.api import catalogue, records

# Revisions are served with the steps that move results, by `calculations.library_pages.api`.
ROUTES = {
    "sources": catalogue.SourceViewSet,
    "attachments": catalogue.AttachmentViewSet,
    "equipment-types": catalogue.EquipmentTypeViewSet,
    "records": records.RecordViewSet,
    "library-settings": catalogue.LibrarySettings,
}
