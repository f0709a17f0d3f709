import socket
import tomllib

import pytest

from moco_core.cli.serve import app_script, free_port
from moco_core.model.errors import InputError


def test_a_port_in_use_is_refused_with_the_fix():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="another --port"):
        free_port("127.0.0.1", taken.getsockname()[1])


def test_plain_streamlit_run_is_private_too():
    config = tomllib.loads((app_script().parent / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert not config["browser"]["gatherUsageStats"] and not config["server"]["showEmailPrompt"]
    assert config["logger"]["hideWelcomeMessage"], "the greeting looks up the outside address"
