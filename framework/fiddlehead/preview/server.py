"""The preview's web server. It listens on loopback, answers only its own page, and serves no file by path."""

import asyncio
import contextlib
import importlib.resources
import socket
import webbrowser
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from fiddlehead.errors import FiddleheadError
from fiddlehead.preview.session import Session
from fiddlehead.preview.source import PreviewSource
from fiddlehead.scene import script

_SCRIPTS = (
    "alternatives",
    "app",
    "api",
    "controls",
    "dom",
    "options",
    "overlay",
    "pad",
    "parts",
    "player",
    "reel",
    "tree",
    "view",
)
_PAGE = {
    "/": ("index.html", "text/html"),
    "/style.css": ("style.css", "text/css"),
    "/icon.svg": ("icon.svg", "image/svg+xml"),
} | {f"/{name}.js": (f"{name}.js", "text/javascript") for name in _SCRIPTS}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}

Endpoint = Callable[[Request], Awaitable[Response]]


def _guarded(app: ASGIApp, port: int) -> ASGIApp:
    """Other sites can make a browser call us, also under a name of their own that resolves to loopback."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        headers = Request(scope).headers
        host = headers.get("host", "").lower()
        own = host in hosts and headers.get("origin", f"http://{host}") == f"http://{host}"
        await (app if own else PlainTextResponse("Only the preview's own page may ask.", 403))(scope, receive, send)

    return guard


def _binary(body: bytes | None) -> Response:
    return Response(body, 200 if body else 204, _HEADERS, "application/octet-stream")


def application(session: Session, port: int) -> ASGIApp:
    async def page(request: Request) -> Response:
        name, kind = _PAGE[request.scope["path"]]
        return Response((importlib.resources.files(__package__) / "page" / name).read_bytes(), 200, _HEADERS, kind)

    async def state(request: Request) -> Response:
        """Answers at once, or with ?since=VERSION as soon as there is a newer one."""
        for _ in range(1500):
            if request.query_params.get("since") != str(session.version) or session.stopping.is_set():
                break
            await asyncio.sleep(0.01)
        return JSONResponse(session.state(), headers=_HEADERS)

    def posted(answer: Callable[[dict[str, Any]], Awaitable[Response]]) -> Endpoint:
        async def endpoint(request: Request) -> Response:
            if session.scene is None:
                return JSONResponse({"error": session.error}, 409)
            try:
                return await answer(dict(await request.json()))
            except Exception as error:
                return JSONResponse({"error": script.explain(error)}, 400)

        return endpoint

    async def frame(asked: dict[str, Any]) -> Response:
        return _binary(await run_in_threadpool(session.frame, session.ticket(), asked))

    async def reel(asked: dict[str, Any]) -> Response:
        return _binary(await run_in_threadpool(session.reel, session.ticket(), asked))

    async def pad(asked: dict[str, Any]) -> Response:
        return _binary(await run_in_threadpool(session.pad, asked))

    async def sound(asked: dict[str, Any]) -> Response:
        return _binary(await run_in_threadpool(session.sound))

    async def nodes(asked: dict[str, Any]) -> Response:
        return JSONResponse({"nodes": await run_in_threadpool(session.nodes, asked)})

    async def pick(asked: dict[str, Any]) -> Response:
        session.ticket()  # so as not to wait for a slow frame
        return JSONResponse({"node": await run_in_threadpool(session.pick, asked)})

    async def action(asked: dict[str, Any]) -> Response:
        return JSONResponse(await run_in_threadpool(session.act, session.ticket(), asked))

    async def edit(asked: dict[str, Any]) -> Response:
        return JSONResponse(await run_in_threadpool(session.edit, asked))

    async def thumbnail(asked: dict[str, Any]) -> Response:
        return _binary(await run_in_threadpool(session.thumbnail, asked))

    async def python(asked: dict[str, Any]) -> Response:
        return JSONResponse({"code": await run_in_threadpool(session.python, asked)})

    async def option(asked: dict[str, Any]) -> Response:
        await run_in_threadpool(session.set_option, asked)
        return _binary(None)

    async def export(asked: dict[str, Any]) -> Response:
        if "format" in asked:
            session.begin_export(asked)
        return JSONResponse(session.export)

    routes = [Route(path, page) for path in _PAGE] + [Route("/api/state", state)]
    for answer in (frame, reel, pad, sound, nodes, pick, action, edit, thumbnail, python, option, export):
        routes.append(Route(f"/api/{answer.__name__}", posted(answer), methods=["POST"]))
    return _guarded(Starlette(routes=routes), port)


def serve(source: PreviewSource, port: int, open_browser: bool) -> None:
    session = Session(source)
    session.reload()
    if session.error and not (source.is_script and Path(source.name).is_file()):  # saving cannot mend it
        raise FiddleheadError(session.error)
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        raise FiddleheadError(f"cannot listen on port {port}: {error}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    port = listener.getsockname()[1]
    session.start(session.watch)
    print(f"Previewing {source.name} at http://127.0.0.1:{port}/ (Ctrl-C stops)", flush=True)
    if open_browser:
        session.start(webbrowser.open, f"http://127.0.0.1:{port}/")

    class Server(uvicorn.Server):
        def handle_exit(self, *signal: Any) -> None:
            session.stopping.set()  # releases the page's waiting request
            session.ticket()
            super().handle_exit(*signal)

    config = uvicorn.Config(application(session, port), log_level="error", lifespan="off", ws="none")
    with contextlib.closing(session), listener, contextlib.suppress(KeyboardInterrupt):
        Server(config).run([listener])
