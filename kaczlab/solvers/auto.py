from kaczlab.solvers.events import Steps
from kaczlab.solvers.nesor import NeSor
from kaczlab.solvers.outer import fixed_gmres
from kaczlab.solvers.result import Status
from kaczlab.solvers.run import Run


def auto(run: Run) -> Steps[Status]:
    return fixed_gmres(run, NeSor(run))
