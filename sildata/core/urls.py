from django.urls import path

from sildata.core.views.log import ChangeList, change_page

urlpatterns = [
    path("changes/", ChangeList.as_view(), name="changes"),
    path("changes/<int:pk>/", change_page, name="change"),
]
