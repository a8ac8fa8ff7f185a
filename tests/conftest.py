pytest_plugins = ["tests.support.cast", "tests.support.browser", "tests.support.worker"]
