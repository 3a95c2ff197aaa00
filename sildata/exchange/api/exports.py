from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request

from sildata.core.api.base import ByName, Strict, valid
from sildata.exchange.tables import all_tables
from sildata.exchange.writing.downloads import TYPES, download
from sildata.exchange.writing.pages import about_page, plant_pages, table_page
from sildata.exchange.writing.templates import template_pages
from sildata.plant.models import Plant

TABLES = {name: table for name, table in all_tables().items() if table.exported}


class TemplateQuerySerializer(Strict):
    table = serializers.ChoiceField(list(TABLES), required=False, help_text="If left out, every table.")


class ExportQuerySerializer(TemplateQuerySerializer):
    plant = ByName("code", queryset=Plant.objects.all())
    type = serializers.ChoiceField(list(TYPES), default="xlsx", help_text="`zip` holds CSV files.")


class ExportViewSet(viewsets.ViewSet):
    @extend_schema(
        parameters=[ExportQuerySerializer],
        responses={(200, kind.split(";")[0]): OpenApiTypes.BINARY for kind in TYPES.values()},
    )
    @action(["get"], detail=False)
    def plant(self, request: Request) -> FileResponse:
        """A plant with its records and results, or one of its tables, as import reads it back."""
        asked = valid(ExportQuerySerializer, request, request.query_params)
        plant, table = asked["plant"], TABLES.get(asked.get("table"))
        if table:
            pages = [table_page(table, table.of_plant(plant)), about_page(f"{table.title} of plant {plant}")]
            return download(pages, table.name, asked["type"])
        if asked["type"] == "csv":
            raise serializers.ValidationError(
                {"table": ["A CSV file holds one table. Name it, or ask for a zip."]}
            )
        return download(plant_pages(plant), plant.code, asked["type"])

    @extend_schema(
        parameters=[TemplateQuerySerializer], responses={(200, TYPES["xlsx"]): OpenApiTypes.BINARY}
    )
    @action(["get"], detail=False)
    def template(self, request: Request) -> FileResponse:
        """An empty workbook with help and drop-down lists."""
        name = valid(TemplateQuerySerializer, request, request.query_params).get("table")
        tables = [TABLES[name]] if name else list(TABLES.values())
        return download(template_pages(tables), f"{name or 'sildata'}-template", "xlsx")
