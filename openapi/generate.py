"""Write openapi.json from the code."""

import json
from pathlib import Path

from app.http import create_app
from app.settings import Settings

if __name__ == "__main__":
    contract = create_app(Settings()).openapi()
    Path(__file__).with_name("openapi.json").write_text(json.dumps(contract, indent=2) + "\n")
