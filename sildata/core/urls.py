from django.urls import path

from sildata.core.views.log import ChangeList

urlpatterns = [path("changes/", ChangeList.as_view(), name="changes")]
