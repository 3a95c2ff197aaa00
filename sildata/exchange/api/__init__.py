from sildata.exchange.api.bulk_edits import BulkEditViewSet
from sildata.exchange.api.exports import ExportViewSet
from sildata.exchange.api.imports import ImportViewSet, MappingViewSet

ROUTES = {
    "imports": ImportViewSet,
    "import-mappings": MappingViewSet,
    "exports": ExportViewSet,
    "bulk-edits": BulkEditViewSet,
}
