import pytest

pytest.register_assert_rewrite("on_each_version")

from on_each_version import *  # noqa: E402, F403

VERSION = "0.20"
