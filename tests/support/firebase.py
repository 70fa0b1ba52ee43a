"""Stands in for Firebase: its signing keys, its sign-in and its refresh, with real RSA."""

import json
import secrets
import time
from urllib.parse import parse_qsl

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

from .web_mock import WebMock, certificate

PROJECT = "picket-tests"
API_KEY = "test-api-key"
EMAIL = "bridge@example.org"
PASSWORD = "a password & its = signs"


def new_key():
    return rsa.generate_private_key(65537, 2048)


def claims(lifetime=3600, **changes):
    """Those of a good token. A change to None leaves one out."""
    now = int(time.time())
    usual = {
        "aud": PROJECT,
        "iss": f"https://securetoken.google.com/{PROJECT}",
        "sub": "user-1",
        "iat": now - 5,
        "auth_time": now - 5,
        "exp": now + lifetime,
    }
    return {name: value for name, value in {**usual, **changes}.items() if value is not None}


class Firebase(WebMock):
    def __init__(self, host):
        self.keys = {"first": new_key()}
        self.max_age, self.lifetime, self.is_down = 3600, 3600, False
        # The routes that were asked for, and every secret that was handed out.
        self.asked, self.granted = [], []
        self.refresh_token, self.refreshes = None, True
        super().__init__(host)
        self.gateway_settings = (
            f'firebase_project = "{PROJECT}"\nfirebase_keys_url = "{self.url}/keys"\n'
        )

    def client_settings(self, password_file):
        return (
            f'firebase_api_key = "{API_KEY}"\nemail = "{EMAIL}"\n'
            f'password_file = "{password_file}"\n'
            f'sign_in_url = "{self.url}/sign-in"\nrefresh_url = "{self.url}/refresh"\n'
        )

    def token(self, kid="first", key=None, algorithm="RS256", **changes):
        payload = json.dumps(claims(**changes)).encode()
        headers = {"kid": kid} if kid else {}
        return jwt.PyJWS().encode(payload, key or self.keys[kid], algorithm, headers)

    def answer(self, request):
        self.asked.append(request.route)
        if self.is_down:
            request.reply(500, {})
        elif request.route == "/keys":
            control = f"public, max-age={self.max_age}, must-revalidate"
            listed = {kid: certificate(kid, key) for kid, key in self.keys.items()}
            request.reply(200, listed, {"Cache-Control": control})
        elif not self._is_entitled(request):
            request.reply(400, {"error": {"code": 400}})
        else:
            self.refresh_token = secrets.token_urlsafe()
            grant = [self.token(lifetime=self.lifetime), self.refresh_token, str(self.lifetime)]
            self.granted += grant[:2]
            names = {
                "/sign-in": ["idToken", "refreshToken", "expiresIn"],
                "/refresh": ["id_token", "refresh_token", "expires_in"],
            }
            answer = dict(zip(names[request.route], grant, strict=True))
            # The first refresh is as documented. The real service gives both names.
            if request.route == "/refresh" and self.asked.count("/refresh") > 1:
                answer["access_token"] = grant[0]
            request.reply(200, answer)

    def _is_entitled(self, request):
        if request.route == "/sign-in":
            given = json.loads(request.body)
            wanted = {"email": EMAIL, "password": PASSWORD, "returnSecureToken": True}
        else:
            given = dict(parse_qsl(request.body.decode()))
            current = self.refresh_token if self.refreshes else None
            wanted = {"grant_type": "refresh_token", "refresh_token": current}
        return given == wanted and request.query == {"key": API_KEY}
