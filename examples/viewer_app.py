"""Run with `panel serve examples/viewer_app.py`."""

import numpy as np
import panel as pn

import kaczlab

A = kaczlab.load("gaussian").A
eta = pn.widgets.FloatSlider(name="Inner tolerance η", start=0.05, end=0.95, step=0.05, value=0.1)
viewer = kaczlab.RaceViewer(A, A @ np.ones(A.shape[1]), ["ne-sor", "rk", "gk"], eta=eta)
methods = pn.widgets.MultiChoice.from_param(viewer.param.methods)
results = viewer.param.race.rx.pipe(lambda race: race.results if race else {})
steps = results.rx.pipe(lambda found: {name: result.outer for name, result in found.items()})

pn.Row(pn.Column(methods, eta, "Outer steps:", pn.pane.Str(steps)), viewer).servable()
