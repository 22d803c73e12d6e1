"""Who may call, and how much they may send. Both are settled before a body is read."""

import hashlib
import hmac
import ipaddress
from urllib.parse import urlsplit

from fastapi import HTTPException, Response
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.problems import problem
from app.settings import Settings

PROTECTED = ("/v1", "/metrics")
UPLOADS = "/v1/imports/"


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app = app
        self.settings = settings
        self.keys = [_digest(key.get_secret_value().encode()) for key in settings.api_keys]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        headers, path = Headers(scope=scope), scope["path"]
        limit = self.settings.max_upload_bytes if path.startswith(UPLOADS) else self.settings.max_json_bytes
        refusal = self._check_key(path, headers) if self.keys else self._check_site(headers)
        if refusal is None and int(headers.get("content-length", 0)) > limit:
            refusal = problem(413, _too_large(limit))
        await (refusal or self.app)(scope, _capped(receive, limit), send)

    def _check_key(self, path: str, headers: Headers) -> Response | None:
        scheme, _, key = headers.get("authorization", "").partition(" ")
        given = _digest(key.strip().encode("latin-1"))
        matches = sum(hmac.compare_digest(given, known) for known in self.keys)
        if not path.startswith(PROTECTED) or (scheme.lower() == "bearer" and matches):
            return None
        detail = "Send one of this server's keys as `Authorization: Bearer KEY`."
        return problem(401, detail, headers={"WWW-Authenticate": "Bearer"})

    def _check_site(self, headers: Headers) -> Response | None:
        """With no key to stop it, any page open in a browser could drive a local server."""
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if not self._is_our_host(host):
            return problem(403, f"The host {host!r} is not in SURCO_ALLOWED_HOSTS.")
        allowed = {f"http://{host}", f"https://{host}", *self.settings.cors_origins}
        if origin is not None and not allowed & {origin.lower(), "*"}:
            return problem(403, f"The origin {origin!r} is not in SURCO_CORS_ORIGINS.")
        return None

    def _is_our_host(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
            if {name, "*"} & {"localhost", *map(str.lower, self.settings.allowed_hosts)}:
                return True
            address = ipaddress.ip_address(name)
        except ValueError:
            return False
        return address.is_loopback or self.settings.allow_no_keys


def _digest(key: bytes) -> bytes:
    """Digests have one length, so comparing them does not reveal a key's."""
    return hashlib.sha256(key).digest()


def _too_large(limit: int) -> str:
    return f"The body is over the limit of {limit:,} bytes."


def _capped(receive: Receive, limit: int) -> Receive:
    """Count a body as it arrives, since a chunked one does not state its length."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise HTTPException(413, _too_large(limit))
        return message

    return counting
