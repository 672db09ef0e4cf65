"""Imported once by the fork server, so that every worker, a replacement too, is born warm."""

import gc
import importlib

import solver

importlib.import_module("app.jobs")
solver.warm_up()
gc.freeze()
