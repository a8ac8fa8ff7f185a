from menuplanning.operations.companions import warming_up

pytest_plugins = ["tests.support.cast", "tests.support.browser", "tests.support.worker"]


def pytest_sessionstart(session):
    """Compile the menu search once, before the test processes would each do it."""
    if session.config.getoption("numprocesses") and not hasattr(session.config, "workerinput"):
        with warming_up():
            pass


def pytest_make_parametrize_id(val, argname):
    """Packed files hold the time, and the test processes have to agree on the tests' names."""
    return argname if isinstance(val, bytes) else None
