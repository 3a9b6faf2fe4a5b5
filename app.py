"""The Kaczlab dashboard: panel serve app.py"""

from kaczlab.dashboard.page import dashboard

dashboard().servable(location=False)
