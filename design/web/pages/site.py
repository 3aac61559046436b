"""Logging in and out, and the API's reference."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse

from design.web.access import COOKIE
from design.web.rendering import page

router = APIRouter(include_in_schema=False)

_LOGIN_SECONDS = 30 * 86_400
_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")


@router.get("/login")
def login_form(request: Request, next: str = "/") -> Response:
    return page(request, "login.html", next=next, refused=False)


@router.post("/login")
def log_in(request: Request, token: Annotated[str, Form()] = "", next: Annotated[str, Form()] = "/") -> Response:
    access = request.app.state.access
    if not access.is_token(token):
        return page(request, "login.html", 401, next=next, refused=True)
    response = RedirectResponse(next if _OWN_PATH.fullmatch(next) else "/", 303)
    secure = request.headers.get("origin", "").startswith("https:")
    response.set_cookie(
        COOKIE, access.cookie, _LOGIN_SECONDS, path=access.root or "/", httponly=True, samesite="lax", secure=secure
    )
    return response


@router.post("/logout")
def log_out(request: Request) -> Response:
    response = RedirectResponse("/login", 303)
    response.delete_cookie(COOKIE, path=request.app.state.access.root or "/", httponly=True, samesite="lax")
    return response


@router.get("/docs")
def reference(request: Request) -> Response:
    return page(request, "reference.html", spec=request.app.openapi())
