"""import-linter finds circles among a package's children. One can also run through the package itself."""

import grimp
import networkx as nx

from tests.support.needs import ROOT

PACKAGES = [path.parent.name for path in ROOT.glob("*/__init__.py") if path.parent.name != "tests"]


def test_no_module_imports_itself_by_any_way_round():
    """Imports inside functions and under TYPE_CHECKING count."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = nx.DiGraph({module: graph.find_modules_directly_imported_by(module) for module in graph.modules})
    assert imports.has_edge("assessments.apps", "assessments.home.demo"), "which is inside a function"
    assert [group for group in nx.strongly_connected_components(imports) if len(group) > 1] == []
