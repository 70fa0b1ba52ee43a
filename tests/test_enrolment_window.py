"""The real window: trading a password for a certificate."""

from support import pki
from support.daemon import settings
from support.mock_server import EnrolmentServer, StreamServer
from support.window import ENTER


def test_an_account_enrols_once_its_authority_is_accepted(
    make, open_window, laptop, new_host, tmp_path
):
    site, authority = new_host(), pki.Authority.new("Field CA")
    own = authority.issue("another.name")
    server = make(StreamServer, site, own.server_context(tmp_path, wants_certificate=True))
    open_to_all = own.server_context(tmp_path, wants_certificate=False)
    enrolment = make(EnrolmentServer, site, open_to_all, authority, "s3cret")

    window = open_window(laptop, settings(more=""))
    window.click("tab-servers")
    window.click("server-add")
    window.click("server-source-type")
    window.type("server-host", server.connect + ENTER)
    window.type("server-username", "kite")
    window.type("server-password", "s3cret" + ENTER)
    window.find("server-nothing-sent")
    assert enrolment.paths == []

    window.click("server-submit")
    window.find('[data-testid="upstream"][data-state="connected"]', "kite")
    assert len(enrolment.requests) == 1
