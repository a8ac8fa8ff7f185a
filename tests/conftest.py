from menuplanning.operations.companions import warming_up

pytest_plugins = ["tests.support.cast", "tests.support.browser", "tests.support.worker"]


def pytest_sessionstart(session):
    """Compile the menu search once, before the test processes would each do it."""
    if not hasattr(session.config, "workerinput"):
        with warming_up():
            pass
