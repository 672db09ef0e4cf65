"""The pages' logic under Node, for tests whose inputs come from Python."""

import json
import os
import shutil
import subprocess

import pytest

from tests.app.servers import ROOT


def node(script, given=""):
    """What the script prints."""
    if not shutil.which("node") and not os.environ.get("CI"):
        pytest.skip("node is not installed")
    command = ["node", "--input-type=module", "--eval", script]
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def run_script(module, function, given):
    """What the JavaScript `function` returns for the module's exports and for `given`."""
    script = f"""
        import {{ json }} from "node:stream/consumers";
        import * as module from "{(ROOT / module).as_uri()}";
        console.log(JSON.stringify(({function})(module, await json(process.stdin))));"""
    return json.loads(node(script, json.dumps(given)))
