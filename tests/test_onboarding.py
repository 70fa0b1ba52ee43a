"""`picketd import` and `enroll`: whatever a user has been given works, or says why it cannot."""

import base64
import json
import os
import re
import subprocess
import zipfile
from urllib.parse import quote

import pytest
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from support import pki
from support.bus import start_bus
from support.daemon import settings
from support.mock_server import EnrolmentServer, StreamServer
from support.network import Host, Switch
from support.waiting import eventually

PASSWORD = "a+secret: & more"


@pytest.fixture
def start_server(make, site, tmp_path):
    """Its certificate is for a name that nobody dials."""

    def start_server(authority):
        context = authority.issue("another.name").server_context(tmp_path, wants_certificate=True)
        return make(StreamServer, site, context)

    return start_server


@pytest.fixture
def server(start_server, authority):
    return start_server(authority)


@pytest.fixture
def enrolment(make, site, authority, tmp_path):
    context = authority.issue("another.name").server_context(tmp_path, wants_certificate=False)
    return make(EnrolmentServer, site, context, authority, PASSWORD)


def listed(node):
    return [line.split("\t") for line in node.do("server", "list").splitlines()]


def stored(node):
    """All that an import could leave behind."""
    files = (path for path in node.folder.rglob("*") if path.is_file())
    ignored = re.compile(r"^log$|^picket\.db|lock$")
    return {path: path.read_bytes() for path in files if not ignored.search(path.name)}


def refusal(node, *words, **options):
    before, done = stored(node), node.call(*words, **options)
    assert done.returncode == 1 and stored(node) == before, done.stdout
    return done.stderr


def wait_for_client(server, name):
    def has_joined():
        sessions = [found for found in server.sessions if found.heard("a-f-G-U-C")]
        return name in [pki.common_name(found.certificate) for found in sessions]

    eventually(has_joined, f"{name} to connect")


def test_every_package_in_the_corpus_is_added_or_explained(node, corpus):
    holders = {"nested-rc2": "heron", "itak-flat-3des": "otter", "indexed-aes": "lynx"}
    problems = {
        "enrol-only-rc2": "localhost needs an account",
        "test_pref": 'names "test_truststore-root.p12", but does not hold it',
    }
    packages = {path.stem: path for kind in ("zip", "pref") for path in corpus.glob(f"*/*.{kind}")}
    assert set(packages) >= {*holders, *problems}
    for name, words in problems.items():
        assert words in refusal(node, "import", packages[name])
    node.do("import", *(packages[name] for name in holders))
    for (_, address, state, certificate), holder in zip(
        listed(node), holders.values(), strict=True
    ):
        assert (address, state) == ("localhost:8089:ssl", "on") and f'"{holder}"' in certificate


def test_packages_whose_files_share_names_each_connect_though_marked_off(
    node, start_server, tmp_path
):
    servers = {}
    for name in ("north", "south"):
        authority = pki.Authority.new("Same name")
        servers[name] = start_server(authority)
        package = authority.issue(name).package(tmp_path / "kit.zip", servers[name].connect)
        node.do("import", package)
        package.unlink()
    for name, server in servers.items():
        wait_for_client(server, name)

    node.do("server", "remove", servers["north"].connect)
    node.process.terminate()
    node.process.wait()
    node.start()
    assert pki.common_name(servers["south"].session(1).certificate) == "south"
    assert [row[1] for row in listed(node)] == [servers["south"].connect]


def test_loose_files_connect_in_each_form(node, server, authority, tmp_path):
    names = ("usual", "own", "separate", "joined", "sealed")
    usual, own, separate, joined, sealed = map(authority.issue, names)
    sec1 = joined.key.private_bytes(Encoding.PEM, PrivateFormat.TraditionalOpenSSL, NoEncryption())
    forms = {
        "usual": {"truststore.p12": authority.truststore(), "user.p12": usual.p12()},
        "own": {"user.p12": own.p12(PASSWORD)},
        "separate": {"a.key": separate.key_pem(), "a.crt": separate.pem, "ca.crt": authority.pem},
        "joined": {"all.pem": (authority.pem + sec1 + joined.pem).replace(b"\n", b"\r\n")},
        "sealed": {"a.key": sealed.key_pem(PASSWORD), "a.pem": sealed.pem + authority.pem},
    }
    for name, files in forms.items():
        for file, content in files.items():
            (tmp_path / file).write_bytes(content)
        command = ["import", *(tmp_path / file for file in files)]
        if name in ("own", "sealed"):
            assert "has a password of its own" in refusal(node, *command)
            assert "password does not open" in refusal(node, *command, "--key-password=wrong")
        assert "give --connect" in refusal(node, *command, typed=PASSWORD)
        node.do(*command, "--connect", server.connect, typed=PASSWORD)
        wait_for_client(server, name)


def test_no_password_goes_to_an_unknown_authority_and_the_request_is_as_asked(
    node, server, enrolment, authority
):
    command = ["enroll", server.connect, "--user", "heron"]
    fingerprint = pki.fingerprint(authority.certificate)
    assert fingerprint in refusal(node, *command, typed=PASSWORD)
    other = pki.fingerprint(pki.Authority.new("Field CA").certificate)
    assert "another certificate" in refusal(node, *command, "--fingerprint", other, typed=PASSWORD)
    assert enrolment.paths == []

    node.do(*command, "--fingerprint", fingerprint, typed=PASSWORD)
    wait_for_client(server, "heron")
    [request] = enrolment.requests
    subject = [(entry.rfc4514_attribute_name, entry.value) for entry in request.subject]
    assert subject == [("CN", "heron"), *enrolment.ENTRIES]
    assert request.is_signature_valid and not request.extensions
    assert enrolment.paths[-1].startswith(f"/Marti/api/tls/signClient/v2?clientUid={node.uid}")
    secrets = (PASSWORD.encode(), base64.b64encode(PASSWORD.encode()))
    kept = b"".join(stored(node).values()) + node.log.encode()
    assert not any(secret in kept for secret in secrets), "the certificate is all that is needed"


def test_links_codes_and_a_package_without_a_certificate_enrol(
    node, server, enrolment, authority, tmp_path
):
    def link(user):
        account = f"username={user}&token={quote(PASSWORD, safe='+')}"
        return f"tak://com.atakmap.app/enroll?host={server.address}:{server.port}&{account}"

    def registration(user):
        return json.dumps(
            {
                "serverCredentials": {"connectionString": server.connect},
                "userCredentials": {"username": user, "password": PASSWORD},
            }
        )

    def picture(name, text):
        subprocess.run(["qrencode", "--output", tmp_path / name, text], check=True)
        return tmp_path / name

    bare = f"Base camp,{server.address},{server.port},SSL"
    accept = ["--fingerprint", pki.fingerprint(authority.certificate)]
    (password := tmp_path / "password.txt").write_text(PASSWORD + "\r\n", encoding="utf-16")
    account = ["--password-file", password, "--user"]
    ways = {
        "link": ["enroll", link("link"), *accept],
        "json": ["enroll", registration("json"), *accept],
        "bare": ["enroll", bare, *accept, *account, "bare"],
        "link-qr": ["import", picture("link.png", link("link-qr")), *accept],
        "json-qr": ["import", picture("json.png", registration("json-qr")), *accept],
        "bare-qr": ["import", picture("bare.png", bare), *accept, *account, "bare-qr"],
        # The package vouches for the server, so there is no question.
        "kit": ["import", authority.package(tmp_path / "kit.zip", server.connect), *account, "kit"],
    }
    for command in ways.values():
        enrolment.answers_in_xml ^= True
        node.do(*command)
    for user in ways:
        wait_for_client(server, user)
    assert [row[0] for row in listed(node)].count("Base camp") == 2


def test_each_failure_has_its_own_message_and_leaves_nothing(
    make, node, server, enrolment, authority, tmp_path
):
    good = authority.issue("good").package(tmp_path / "good.zip", server.connect)
    lapsed = authority.issue("old", days=(-2, -1)).package(tmp_path / "old.zip", server.connect)
    (cut := tmp_path / "cut.zip").write_bytes(good.read_bytes()[:-300])
    (altered := tmp_path / "altered.zip").write_bytes(good.read_bytes().replace(b"false", b"FALSE"))
    (large := tmp_path / "large.zip").write_bytes(good.read_bytes())
    with zipfile.ZipFile(large, "a", zipfile.ZIP_DEFLATED) as package:
        package.writestr("map.bin", bytes(33 << 20))
    (notes := tmp_path / "notes.txt").write_text("ask the administrator")
    elsewhere = make(Switch, "198.18.0").plug(make(Host))

    def enrol(host, *more):
        accept = pki.fingerprint(authority.certificate)
        return ["enroll", host, "--user=heron", "--password=wrong", "--fingerprint", accept, *more]

    for command, words in (
        (enrol(server.address), "the user name or password is wrong"),
        (enrol(server.address, "--port=1"), "it refuses the connection"),
        (enrol(elsewhere), "there is no route to it"),
        (["import", lapsed], 'the certificate of "old" expired on'),
        (["import", good, lapsed], 'the certificate of "old" expired on'),
        (["import", cut], "the zip is damaged"),
        (["import", altered], "the zip is damaged"),
        (["import", large], "more than the limit of 32 MB"),
        (["import", notes], "does not read this kind of file"),
    ):
        assert words in refusal(node, *command)
    assert listed(node) == [] and not server.sessions

    before = stored(node)
    node.do("import", good)
    assert len(stored(node)) > len(before)


def test_a_large_key_lives_in_gnome_keyring_in_parts_that_windows_would_take(
    start_daemon, laptop, server, authority, tmp_path
):
    session = start_bus(laptop, tmp_path)
    keyring = laptop.spawn(
        *("gnome-keyring-daemon", "--foreground", "--unlock", "--components=secrets"),
        env=session,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
    )
    keyring.stdin.write(os.urandom(8).hex().encode())
    keyring.stdin.close()

    def search():
        words = ["secret-tool", "search", "--all", "service", "Picket"]
        return laptop.run(*words, env=session, text=True)

    def entries():
        return set(re.findall("^secret = (.*)", search().stdout, re.MULTILINE))

    eventually(lambda: search().returncode == 0, "the keyring")
    node = start_daemon(laptop, settings(more=""), environment=session)
    before, client = entries(), authority.issue("heron", rsa.generate_private_key(65537, 4096))
    node.do("import", client.package(tmp_path / "kit.zip", server.connect))
    wait_for_client(server, "heron")

    # Windows takes 2,560 bytes, and stores two for each character.
    lengths = [len(entry) for entry in entries() - before]
    assert max(lengths) <= 1280 and sum(lengths) > 3000
    on_disk = b"".join(path.read_bytes() for path in node.folder.rglob("*") if path.is_file())
    prime = client.key.private_numbers().p.to_bytes(256, "big")
    spellings = [prime, *(base64.b64encode(prime[shift:])[:40] for shift in range(3))]
    assert not any(spelling in on_disk for spelling in spellings)
    node.do("server", "remove", "kit")
    assert entries() == before
