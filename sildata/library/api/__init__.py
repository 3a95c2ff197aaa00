from sildata.library.api import catalogue, records

ROUTES = {
    "sources": catalogue.SourceViewSet,
    "attachments": catalogue.AttachmentViewSet,
    "equipment-types": catalogue.EquipmentTypeViewSet,
    "records": records.RecordViewSet,
    "revisions": records.RevisionViewSet,
    "library-settings": catalogue.PolicyViewSet,
}
