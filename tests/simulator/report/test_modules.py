"""Joining modules by their imports."""

from graphlib import CycleError

import pytest

from simulator.report import modules
from tests.app.scripts import node


@pytest.fixture
def texts(monkeypatch):
    monkeypatch.setattr(modules, "_text_of", (texts := {}).__getitem__)
    return texts


def test_each_module_runs_once_after_its_imports_and_keeps_its_names_to_itself(texts):
    texts["a/main.js"] = """import { twice } from "../b/twice.js";
import {
  step,
} from "./step.js";
import "./hello.js";
const own = "main";
console.log(own, twice(), step);"""
    texts["a/hello.js"] = 'console.log("hello", typeof step);'
    texts["a/step.js"] = 'const own = 3;\nexport const step = own;\nconsole.log("step");'
    texts["b/twice.js"] = 'import { step } from "../a/step.js";\nexport function twice() { return 2 * step; }'
    *imported, main = node(modules.joined("a/main.js")).splitlines()
    assert (sorted(imported), main) == (["hello undefined", "step"], "main 6 3")


@pytest.mark.parametrize(
    "line", ["export let count = 0;", 'import * as all from "./a.js";', "export default 1;"]
)
def test_a_form_that_joining_would_change_is_refused(texts, line):
    texts["main.js"] = line
    with pytest.raises(ValueError, match="cannot be joined"):
        modules.joined("main.js")


def test_modules_may_not_import_each_other(texts):
    texts |= {"a.js": 'import "./b.js";', "b.js": 'import "./a.js";'}
    with pytest.raises(CycleError):
        modules.modules_of("a.js")
