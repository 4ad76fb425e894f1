"""The command that starts the workbench, and whom its server answers."""

import http.client
import socket
from contextlib import closing

import pytest

from reference.browser import Server


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as running:
        yield running
    assert [*running.folder.iterdir(), *running.temporary.iterdir()] == [], "it writes only where the user saves"
    assert "Traceback" not in running.log, running.log


def status(server, path="/", method="GET", **headers):
    with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request(method, path, headers={key.replace("_", "-"): value for key, value in headers.items()})
        return connection.getresponse().status


def test_only_its_own_page_with_the_token_is_answered(server):
    token, own = server.address.partition("token=")[2], f"http://127.0.0.1:{server.port}"
    cookie, other = f"softground-{server.port}={token}", "http://127.0.0.1:1"
    assert [status(server, f"/?token={token}"), status(server, cookie=cookie)] == [200, 200]
    refused = [
        status(server),
        status(server, "/?token=%C3%A9"),
        status(server, "/favicon.ico"),
        status(server, cookie=cookie[:-1]),
        status(server, cookie=cookie, host=f"example.test:{server.port}"),
        status(server, cookie=cookie, origin=other),
        status(server, cookie=cookie, sec_fetch_site="same-site"),
        status(server, method="POST", cookie=cookie),
    ]
    assert set(refused) == {403}
    assert status(server, method="POST", cookie=cookie, origin=own, content_length="60000000") == 413
    path = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
    upgrade = {"upgrade": "websocket", "connection": "Upgrade", "sec_websocket_version": "13"}
    upgrade["sec_websocket_key"] = "c29mdGdyb3VuZCB0ZXN0cw=="
    sockets = [
        {"cookie": cookie, "origin": own},
        {"origin": own},
        {"cookie": cookie},
        {"cookie": cookie, "origin": other},
    ]
    assert [status(server, path, **upgrade, **each) for each in sockets] == [101, 403, 403, 403]


def test_the_command_explains_a_wrong_case_and_a_port_that_is_taken(cli):
    assert "did you mean 'estate-b'" in cli("app", "estate-bb").err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = cli("app", "--port", taken.getsockname()[1])
    assert refused.code == 2
    assert "choose another" in refused.err
