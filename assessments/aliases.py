"""Released import paths that have moved. They keep working, with a DeprecationWarning."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

# "module": where it is now. A package that was dissolved has "".
# "module:name": the module that it is in now, where that is not the one that its old module became.
MOVED: dict[str, str] = {
    "assessments.access": "assessments.web.access",
    "assessments.admin_base": "assessments.web.admin",
    "assessments.bundle.staging:insert": "assessments.models.raw",
    "assessments.changes": "assessments.history",
    "assessments.changes.labels": "assessments.history.labels",
    "assessments.changes.reading": "assessments.history.reading",
    "assessments.changes.restoring": "assessments.history.restoring",
    "assessments.command": "assessments.kit.command",
    "assessments.comparing": "assessments.results.comparing",
    "assessments.covers": "assessments.results.covers",
    "assessments.demo": "assessments.home.demo",
    "assessments.downloads": "assessments.results.downloads",
    "assessments.downloads:assessment_pdf": "assessments.reassessments.downloads",
    "assessments.downloads:reassessment_file": "assessments.reassessments.downloads",
    "assessments.downloads:reassessment_name": "assessments.reassessments.downloads",
    "assessments.fields": "assessments.web.fields",
    "assessments.form_style": "assessments.web.form_style",
    "assessments.forms": "",
    "assessments.forms.accounts": "assessments.accounts.forms",
    "assessments.forms.assessments": "assessments.home.forms",
    "assessments.forms.catalogues": "assessments.catalogues.forms",
    "assessments.forms.files": "",
    "assessments.forms.files:BundleForm": "assessments.bundle.forms",
    "assessments.forms.files:OneFileForm": "assessments.imports.forms",
    "assessments.forms.files:ReadingOptionsForm": "assessments.imports.forms",
    "assessments.forms.files:SeveralFiles": "assessments.web.fields",
    "assessments.forms.files:TableFileField": "assessments.web.fields",
    "assessments.forms.schedules": "assessments.schedules.forms",
    "assessments.history:Action": "assessments.models.tracking",
    "assessments.history:ActionRecord": "assessments.models.tracking",
    "assessments.history:Record": "assessments.models.tracking",
    "assessments.history:acting": "assessments.models.tracking",
    "assessments.history:delete_in_bulk": "assessments.models.tracking",
    "assessments.history:last_author": "assessments.models.tracking",
    "assessments.history:person": "assessments.models.tracking",
    "assessments.history:save_changes": "assessments.models.tracking",
    "assessments.history:save_in_bulk": "assessments.models.tracking",
    "assessments.history:stored_values": "assessments.models.tracking",
    "assessments.history:tracked": "assessments.models.tracking",
    "assessments.limits": "assessments.kit.limits",
    "assessments.merging": "assessments.catalogues.merging",
    "assessments.method": "assessments.kit.analysis",
    "assessments.middleware": "assessments.web.middleware",
    "assessments.middleware:SignInRequired": "assessments.accounts.middleware",
    "assessments.middleware:address_behind_proxy": "assessments.accounts.middleware",
    "assessments.models:JOBS": "assessments.runs.kinds",
    "assessments.names": "assessments.kit.names",
    "assessments.pages": "assessments.web.pages",
    "assessments.phrasing": "assessments.kit.phrasing",
    "assessments.problems": "assessments.kit.problems",
    "assessments.profiles": "assessments.results.profiles",
    "assessments.reassessments.concluding:QUESTIONS": "assessments.reassessments.open_questions",
    "assessments.reassessments.reviewing": "assessments.review.sign_off",
    "assessments.reassessments.starting:fire_due": "assessments.schedules.firing",
    "assessments.reassessments.summary:SECTIONS_OF_EACH": "assessments.kit.reporting.whole",
    "assessments.records": "assessments.models.ownership",
    "assessments.recurrence": "assessments.kit.recurrence",
    "assessments.reporting": "assessments.kit.reporting",
    "assessments.reporting.cells": "assessments.kit.reporting.cells",
    "assessments.reporting.charts": "assessments.kit.reporting.charts",
    "assessments.reporting.pdf": "assessments.kit.reporting.pdf",
    "assessments.reporting.timeline": "assessments.kit.reporting.timeline",
    "assessments.resources": "assessments.kit.resources",
    "assessments.results.views.comparing:MOST_IN_TIMELINE": "assessments.results.figures",
    "assessments.review.left_open:TITLE": "assessments.reassessments.open_questions",
    "assessments.review.left_open:frozen": "assessments.reassessments.open_questions",
    "assessments.review.left_open:with_questions": "assessments.reassessments.open_questions",
    "assessments.runs.queue:start_import_step": "assessments.imports.work",
    "assessments.stamps": "assessments.web.edit_conflicts",
    "assessments.standings": "assessments.runs.standings",
    "assessments.table_view": "assessments.web.table_view",
    "assessments.tabular": "assessments.kit.tabular",
    "assessments.tabular.grid": "assessments.kit.tabular.grid",
    "assessments.tabular.numbers": "assessments.kit.tabular.numbers",
    "assessments.tabular.reading": "assessments.kit.tabular.reading",
    "assessments.tabular.workbooks": "assessments.kit.tabular.workbooks",
    "assessments.tabular.writing": "assessments.kit.tabular.writing",
    "assessments.views": "",
    "assessments.views.accounts": "assessments.accounts.views.sign_in",
    "assessments.views.accounts:details": "assessments.accounts.views.people",
    "assessments.views.assessments": "assessments.home.views.assessments",
    "assessments.views.bundles": "assessments.bundle.views",
    "assessments.views.catalogues": "assessments.catalogues.views",
    "assessments.views.comparing": "assessments.results.views.comparing",
    "assessments.views.history": "assessments.history.views",
    "assessments.views.home": "assessments.home.views.home",
    "assessments.views.imports": "assessments.imports.views",
    "assessments.views.manual": "assessments.home.views.manual",
    "assessments.views.members": "assessments.home.views.members",
    "assessments.views.people": "assessments.accounts.views.people",
    "assessments.views.profiles": "assessments.results.views.profiles",
    "assessments.views.reassessments": "assessments.reassessments.views",
    "assessments.views.reassessments:MAX_COMMENT_LENGTH": "assessments.review.views",
    "assessments.views.reassessments:review": "assessments.review.views",
    "assessments.views.reassessments:unreviewed_list": "assessments.review.views",
    "assessments.views.results": "assessments.results.views.run",
    "assessments.views.runs": "assessments.runs.views",
    "assessments.views.runs:PATIENCE": "assessments.runs.progress",
    "assessments.views.runs:progress_context": "assessments.runs.progress",
    "assessments.views.schedules": "assessments.schedules.views",
    "assessments.views.status": "assessments.home.views.status",
    "assessments.views.tokens": "assessments.accounts.views.tokens",
    "foodwebs.inputs:ComparisonMethod": "foodwebs.method",
    "foodwebs.inputs:WebMethod": "foodwebs.method",
    "riskscoring.inputs:PsaMethod": "riskscoring.method",
    "simulations.inputs": "simulations.method",
}


def _names_moved_from(module_name: str) -> dict[str, str]:
    prefix = f"{module_name}:"
    return {old.removeprefix(prefix): new for old, new in MOVED.items() if old.startswith(prefix)}


def _forward_names(module: ModuleType, released_name: str) -> None:
    moved = _names_moved_from(released_name)
    if not moved:
        return

    def find_moved(name: str) -> object:
        if name not in moved:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        warnings.warn(f"{released_name}.{name} has moved to {moved[name]}.", DeprecationWarning, stacklevel=2)
        return getattr(import_module(moved[name]), name)

    vars(module)["__getattr__"] = find_moved
    # `from module import *` takes only what is listed here.
    public = [name for name in vars(module) if not name.startswith("_")]
    vars(module)["__all__"] = [*vars(module).get("__all__", public), *moved]


class _MovedModuleLoader(SourceFileLoader):
    """Gives the very module that is at the new path, so that no class, model or registry exists twice."""

    def exec_module(self, module: ModuleType) -> None:
        new_name = MOVED[self.name]
        if new_name:
            warnings.warn(f"{self.name} has moved to {new_name}.", DeprecationWarning, stacklevel=2)
            sys.modules[self.name] = import_module(new_name)
        _forward_names(sys.modules[self.name], self.name)


class _MovedNamesLoader(SourceFileLoader):
    """For a module that is still there, but has lost some names."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _forward_names(module, self.name)


class _Finder:
    def __init__(self) -> None:
        self.released_modules = {old.partition(":")[0] for old in MOVED}

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in self.released_modules:
            return None
        if name in MOVED:
            return ModuleSpec(name, _MovedModuleLoader(name, __file__), is_package=not MOVED[name])
        spec = PathFinder.find_spec(name, path, target)
        if spec is not None and spec.origin is not None:
            spec.loader = _MovedNamesLoader(name, spec.origin)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
