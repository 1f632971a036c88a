"""It plugs in as any fifth method would. Tests and workers talk through files in the data folder."""

import os
import signal
import time

from django.conf import settings

from assessments.kit.analysis import Analysis, Column, Finding, Outline, Section, Table, no_progress
from assessments.registry import Link, Method, Target


def note(event):
    with (settings.DATA_FOLDER / "events").open("a") as events:
        print(event, os.getpid(), file=events)


def wait_at_gate(what, progress=no_progress):
    note(f"{what}-began")
    while (settings.DATA_FOLDER / "gate").exists():
        progress(0.5, "Waiting at the gate")
        time.sleep(0.05)


class Faulty(Analysis):
    key, title, version, libraries = "faulty", "Faulty", "1", ()
    inputs_type = result_type = str

    def check(self, inputs):
        pass

    def compute(self, inputs, seed, progress=no_progress):
        wait_at_gate(inputs, progress)
        if inputs == "fatal":
            os.kill(os.getpid(), signal.SIGKILL)
        return inputs

    def outline(self, inputs, result):
        sections = [Section(key="all", title="All", tables=["results"])]
        return Outline(
            title="Faulty", headline="Done", sections=sections, settings=[], method=[], limits=[], citations=[]
        )

    def table(self, key, inputs, result):
        return Table(key=key, title="Results", columns=[Column("name", "Name")], rows=[[result]])

    def figure(self, key, inputs, result):
        raise KeyError(key)

    def findings(self, inputs, result):
        return [Finding(subject=result, name=result, species="", category="done", value=1, summary="")]


class FaultyMethod(Method):
    analysis, question = Faulty(), "Does it recover?"

    def tab(self, assessment):
        return Link("Faulty", assessment.get_absolute_url())

    def targets(self, assessment):
        return [Target(name, name, self.tab(assessment).url, name) for name in ("first", "second", "fatal")]

    def freeze(self, assessment, target):
        return target

    def demo(self, assessment):
        return iter(())
