import pytest

from devices import Code, InvalidRequest, NoAnswer
from devices.links import check_url, open_link


@pytest.mark.parametrize(
    "url",
    [
        "/dev/ttyUSB0",
        "/dev/serial/by-path/pci-0000:00:14.0-usb-0:1:1.0-port0",
        "COM12",
        "socket://till-3.example:4999",
        "socket://[::1]:65535",
        "rfc2217://127.0.0.1:1",
    ],
)
def test_the_three_kinds_of_url_pass_but_not_with_options(url):
    check_url(url)
    with pytest.raises(InvalidRequest):
        check_url(url + "?logging=debug")


@pytest.mark.parametrize(
    "url",
    [
        "",
        "loop://",
        "spy://{folder}/port?file={folder}/written",
        "alt://{folder}/port?class=PosixPollSerial",
        "file://{folder}/port",
        "port",
        "{folder}",
        "{folder}/port",
        "{folder}/link",
        "{folder}/port\0",
        "/dev/..{folder}/port",
        "socket://127.0.0.1",
        "socket://127.0.0.1:0",
        "socket://127.0.0.1:65536",
        "socket://127.0.0.1:0\n",
        "socket://user@127.0.0.1:0",
    ],
)
def test_anything_else_is_refused_and_no_file_is_touched(url, tmp_path):
    (tmp_path / "port").write_text("kept")
    (tmp_path / "link").symlink_to(tmp_path / "port")
    for function in (check_url, open_link):
        with pytest.raises(InvalidRequest) as error:
            function(url.format(folder=tmp_path))
        assert error.value.field == "url"
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"port": "kept", "link": "kept"}


def test_a_port_that_is_gone_for_now_is_offline_not_invalid(tmp_path):
    (tmp_path / "dangling").symlink_to(tmp_path / "gone")
    for name in ("gone", "dangling"):
        with pytest.raises(NoAnswer, match="No such file") as error:
            open_link(str(tmp_path / name))
        assert error.value.code is Code.OFFLINE
