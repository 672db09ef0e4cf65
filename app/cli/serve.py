from argparse import Namespace

from app.http.server import serve
from app.settings import load_settings


def run(arguments: Namespace) -> bool:
    settings = load_settings()
    settings.workers = arguments.workers or settings.workers
    serve(arguments.host, arguments.port, settings)
    return True
