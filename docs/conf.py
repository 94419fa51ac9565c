"""The manual as a site: `sphinx-build -W docs build/site`, with the extra `docs` installed."""

import sys
from pathlib import Path

import exactstoch

sys.path.insert(0, str(Path(__file__).parent))

project = "exactstoch"
release = exactstoch.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    # Copies MathJax into the site, which then needs no network.
    "sphinx-mathjax-offline",
    "generated_pages",
]
exclude_patterns = ["examples"]

# Markdown as GitHub reads it.
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4
# Quotes and dashes stay as they are typed, since a docstring may hold "optimal" or --flag.
smartquotes = False

# A name in backticks is a link if the reference has it, and otherwise plain code.
default_role = "py:obj"
add_function_parentheses = False
add_module_names = False
autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_member_order = "bysource"
# The docstrings give types in words. Spelt out, the annotations would bury the signatures.
autodoc_typehints = "none"
maximum_signature_line_length = 110
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"exactstoch {release}"
html_copy_source = False
html_show_copyright = False
html_static_path = html_css_files = ["site.css"]
