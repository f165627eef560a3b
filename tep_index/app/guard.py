"""What stands between the page and everything else on the computer: only its own requests get through."""

from urllib.parse import parse_qs, urlsplit

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tep_index.app import wording
from tep_index.locale import Language, Text, say
from tep_index.records import files

_HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'self' 'unsafe-inline' 'unsafe-eval' data:; frame-ancestors 'none'",
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
    (b"cache-control", b"no-store"),
]


def language_of(query: str, default: Language) -> Language:
    asked = parse_qs(query).get("lang", [default])[0]
    return "fr" if asked == "fr" else "en"


class Guard:
    """An ASGI application around another. It refuses other sites, and uploads over the size limit."""

    def __init__(self, inner: ASGIApp, port: int, language: Language) -> None:
        self.inner, self.language = inner, language
        self.hosts = {f"{name}:{port}" if port != 80 else name for name in ("127.0.0.1", "localhost")}

    def _refusal(self, headers: dict[str, str]) -> tuple[int, Text] | None:
        # The host shows a site that has pointed its own name at this computer; the other two, a site that calls it.
        host = headers.get("host")
        from_here = headers.get("origin", f"http://{host}") == f"http://{host}"
        if (
            host not in self.hosts
            or not from_here
            or headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        ):
            return 403, wording.OTHER_SITE
        size = headers.get("content-length", "0")
        if "transfer-encoding" in headers or not size.isdigit() or int(size) > files.MAX_FILE_BYTES:
            return 413, files.over_limit("", files.MAX_FILE_BYTES, "bytes").faults[0].message  # type: ignore[return-value]
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", []), *_HEADERS]
            await send(message)

        headers = {
            name.decode("latin-1"): value.decode("latin-1") for name, value in scope.get("headers", [])
        }
        refused = None if scope["type"] == "lifespan" else self._refusal(headers)
        if refused is None:
            await self.inner(scope, receive, send_with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            language = language_of(urlsplit(headers.get("referer", "")).query, self.language)
            await send_with_headers(
                {
                    "type": "http.response.start",
                    "status": refused[0],
                    "headers": [(b"content-type", b"text/plain; charset=utf-8")],
                }
            )
            await send({"type": "http.response.body", "body": say(refused[1], language).encode()})
