"""The Kaczlab dashboard: panel serve app.py"""

from kaczlab.dashboard.server import dashboard

dashboard().servable()
