"""Where templates and docs are: inside `assessments` once installed, and beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
TEMPLATES, DOCS = _ROOT / "templates", _ROOT / "docs"
