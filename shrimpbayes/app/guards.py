"""What keeps other sites, and this computer's other users, from the page and its data."""

import secrets

from flask import Flask, Response, abort, current_app, request

LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data:;"
        " style-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # with none at all, browsers would hide our own Origin
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _refuse_strangers() -> None:
    # Another site can point its own name at this machine, but cannot choose the Host header.
    host = request.headers.get("Host")
    port = request.environ["SERVER_PORT"]
    ending = "" if port == "80" else f":{port}"
    if host not in (LOOPBACK + ending, "localhost" + ending):
        abort(403, f"Open this page as http://{LOOPBACK}{ending}/.")
    origin = request.headers.get("Origin")
    safe = request.method in ("GET", "HEAD")
    if origin != f"http://{host}" and not (safe and origin is None):
        abort(403, "Only this page itself may ask for that.")
    linked = safe and request.path == "/" and request.headers.get("Sec-Fetch-Dest") == "document"
    if request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin") and not linked:
        abort(403, "Another site asked for this. Type the address in yourself.")


def _cookie_name() -> str:
    """The cookie's name. It has the port, since two pages may run and would share a cookie."""
    return f"shrimpbayes-{request.environ['SERVER_PORT']}"


def _is_token(text: str) -> bool:
    return secrets.compare_digest(text.encode(), current_app.config["TOKEN"].encode())


def _refuse_without_token() -> None:
    in_address = request.args.get("token", "")
    in_cookie = request.cookies.get(_cookie_name(), "")
    if not (_is_token(in_address) or _is_token(in_cookie)):
        abort(
            403,
            "Open the whole address that shrimpbayes printed in its window, with the token at its"
            " end. The token changes each time that the page is started.",
        )


def _remember_token(response: Response) -> Response:
    token = request.args.get("token", "")
    if _is_token(token):
        response.set_cookie(_cookie_name(), token, httponly=True, samesite="Lax")
    return response


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


def guard(app: Flask) -> None:
    """Give the page a token, and make it refuse strangers and requests without the token."""
    app.config["TOKEN"] = secrets.token_urlsafe(32)
    app.before_request(_refuse_strangers)
    app.before_request(_refuse_without_token)
    app.after_request(_remember_token)
    app.after_request(_add_headers)
