from django.views.generic import RedirectView, View

home = RedirectView.as_view(url="/records/")
Plants = Dashboard = View
