"""`kaczlab.explore`, with no browser."""

import signal
import socket
import subprocess
import sys
from urllib.parse import urlsplit
from urllib.request import urlopen

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import kaczlab
from tests.browser.visitor import Visitor, run


def blas_threads():
    return {one["num_threads"] for one in threadpool_info() if one["user_api"] == "blas"}


def test_it_serves_the_system_on_loopback_until_it_is_closed():
    with threadpool_limits(2), kaczlab.explore([[1, 2, 3]], [6], "gk", show=False) as page:
        address = urlsplit(page.url)
        with urlopen(page.url, timeout=120) as answer:
            first = answer.read().decode()
        with pytest.raises(kaczlab.InputError, match=f"port {address.port}"):
            kaczlab.explore([[1]], show=False, port=address.port)
        assert blas_threads() == {1}
        page.close()
        assert blas_threads() == {2}
    assert address.hostname == "127.0.0.1"
    assert all(key in first for key in ("upload:matrix+from+Python", "rhs=upload", "methods=gk"))
    with socket.socket() as probe:
        assert probe.connect_ex((address.hostname, address.port)) != 0


@pytest.mark.slow
def test_it_takes_variants_of_an_iteration_alone_and_inside_gmres(own_rules):
    @kaczlab.iteration
    def sweeps(system, v, z, omega, rng, repeats=1):
        while True:
            system.project(z, v, np.tile(np.arange(system.m), repeats), omega)
            yield repeats * system.m

    methods = [sweeps(repeats=2), sweeps(repeats=3).alone, "k"]
    with kaczlab.explore([[1, 2, 3], [0, 1, 1]], [6, 2], methods, show=False) as page:

        async def table():
            await (visitor := Visitor(page.url)).arrive()
            await visitor.wait_for("done")
            visitor.leave()
            return visitor.table

        statuses = {name: row[0] for name, row in run(table()).items()}
    assert statuses == dict.fromkeys(["k", methods[0].name, methods[1].name], "converged")


@pytest.mark.parametrize(
    ("arguments", "keywords", "cause"),
    [
        (([[np.nan]], [1]), {}, "NaN"),
        (([[1]], [1, 2]), {}, "length 2"),
        (([[1]], [1], ["cg"]), {}, "no method"),
        (([[1]], [1]), {"port": 70000}, "port"),
    ],
)
def test_bad_input_is_refused(arguments, keywords, cause):
    with pytest.raises(kaczlab.InputError, match=cause):
        kaczlab.explore(*arguments, **keywords, show=False)


@pytest.mark.slow
def test_a_script_opens_a_browser_and_goes_on_after_ctrl_c():
    script = (
        "import kaczlab, webbrowser\n"
        "webbrowser.open = lambda url: print('opened', url, flush=True)\n"
        "kaczlab.explore([[1, 2]], [3]); print('after')"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            url = next(line for line in process.stdout if line.startswith("opened")).split()[1]
            with urlopen(f"{url}/metadata", timeout=120) as answer:
                assert answer.status == 200
            process.send_signal(signal.SIGINT)
            assert (*process.communicate(timeout=60), process.returncode) == ("after\n", "", 0)
        finally:
            process.kill()
