"""Certificate authorities and connection packages, made without any of Picket's code."""

import base64
import ssl
import zipfile
from datetime import datetime, timedelta, timezone

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from cryptography.x509.oid import NameOID

USUAL_PASSWORD = "atakatak"


def common_name(certificate):
    return certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME)[0].value


def fingerprint(certificate):
    return certificate.fingerprint(hashes.SHA256()).hex(":").upper()


def base64_der(certificate):
    return base64.b64encode(certificate.public_bytes(Encoding.DER)).decode()


def _subject(name):
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])


def as_printable(name):
    """The same name in the string type in which TAK Server's enrolment writes an issuer."""
    kind = x509.name._ASN1Type.PrintableString
    return x509.Name([x509.NameAttribute(part.oid, part.value, kind) for part in name])


def _sealing(password):
    if password is None:
        return serialization.NoEncryption()
    return serialization.BestAvailableEncryption(password.encode())


def _certify(subject, public, issuer, key, days, is_authority):
    start, end = (datetime.now(timezone.utc) + timedelta(days=count) for count in days)
    builder = x509.CertificateBuilder(issuer, subject, public, x509.random_serial_number())
    builder = builder.not_valid_before(start).not_valid_after(end)
    constraints = x509.BasicConstraints(is_authority, None)
    return builder.add_extension(constraints, critical=True).sign(key, hashes.SHA256())


class Identity:
    def __init__(self, key, certificate, authority=None):
        self.key, self.certificate, self.authority = key, certificate, authority

    @property
    def pem(self):
        return self.certificate.public_bytes(Encoding.PEM)

    def key_pem(self, password=None):
        pkcs8 = serialization.PrivateFormat.PKCS8
        return self.key.private_bytes(Encoding.PEM, pkcs8, _sealing(password))

    def p12(self, password=USUAL_PASSWORD):
        issuers = [self.authority.certificate]
        return pkcs12.serialize_key_and_certificates(
            b"client", self.key, self.certificate, issuers, _sealing(password)
        )

    def files(self, folder):
        """Writes its certificate, its key and its authority's certificate as PEM."""
        parts = {"pem": self.pem, "key": self.key_pem(), "ca.pem": self.authority.pem}
        paths = [folder / f"{common_name(self.certificate)}.{kind}" for kind in parts]
        for path, content in zip(paths, parts.values(), strict=True):
            path.write_bytes(content)
        return paths

    def server_context(self, folder, wants_certificate):
        certificate, key, authority = self.files(folder)
        certificate.write_bytes(self.pem + self.authority.pem)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(certificate, key)
        if wants_certificate:
            context.load_verify_locations(authority)
            context.verify_mode = ssl.CERT_REQUIRED
        return context

    def package(self, path, connect):
        return self.authority.package(path, connect, self)

    def proof(self, uid):
        """The onboarding proof of docs/reference/mesh-protocol.md, for a key on P-256."""
        message = b"picket-mesh/1 onboarding\0" + uid.encode()
        signature = base64.b64encode(self.key.sign(message, ec.ECDSA(hashes.SHA256()))).decode()
        return {"chain": [base64_der(self.certificate)], "scheme": 0x0403, "signature": signature}


class Authority(Identity):
    @classmethod
    def new(cls, name):
        key, subject = ec.generate_private_key(ec.SECP256R1()), _subject(name)
        return cls(key, _certify(subject, key.public_key(), subject, key, (-400, 400), True))

    @classmethod
    def load(cls, certificate, key):
        return cls(
            serialization.load_pem_private_key(key.read_bytes(), None),
            x509.load_pem_x509_certificate(certificate.read_bytes()),
        )

    def sign(self, subject, public, days=(-1, 30), spell=lambda name: name):
        """`days` are the first and the last on which it holds, counted from today."""
        return _certify(subject, public, spell(self.certificate.subject), self.key, days, False)

    def issue(self, name, key=None, **options):
        key = key or ec.generate_private_key(ec.SECP256R1())
        return Identity(key, self.sign(_subject(name), key.public_key(), **options), self)

    def truststore(self):
        return pkcs12.serialize_key_and_certificates(
            None, None, None, [self.certificate], _sealing(USUAL_PASSWORD)
        )

    def package(self, path, connect, client=None):
        """Every package's files have the same names. Without `client`, it asks to enrol."""
        files = {"truststore.p12": self.truststore()}
        entries = {
            "description0": path.stem,
            "enabled0": "false",
            "connectString0": connect,
            "caLocation0": "cert/truststore.p12",
        }
        if client:
            files["client.p12"] = client.p12()
            entries["certificateLocation0"] = "cert/client.p12"
        else:
            entries["enrollForCertificateWithTrust0"] = "true"
        listed = "".join(f'<entry key="{key}">{value}</entry>' for key, value in entries.items())
        files["config.pref"] = (
            f'<preferences><preference name="cot_streams">{listed}</preference></preferences>'
        )
        with zipfile.ZipFile(path, "w") as package:
            for name, content in files.items():
                package.writestr(f"certs/{name}", content)
        return path
