"""What the site has beyond the pages under docs/, which must read as plain Markdown too.

- Its first page is the README.
- A file elsewhere in the repository that a page links to is copied under repository/.
- The API's pages come from the docstrings, and the commands' options from their help.
"""

import posixpath
import re
from importlib import import_module
from pathlib import Path

from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File

ROOT = Path(__file__).parent.parent
PACKAGES = ["dbac_model", "dbac_model.sequences", "dbac_hdl", "dbac_sim"]
PICTURES = (".svg", ".png", ".jpg")
LANGUAGES = {".py": "python", ".v": "verilog", ".core": "yaml"}
LINK = re.compile(r"(?<=\]\()[^)#:]+(?=[)#])")  # the path in [text](path#anchor)

COMMANDS = """
::: mkdocs-click
    :module: dbac_cli.group
    :command: dbac
    :depth: 1
"""


def on_files(files, config):
    sources = {"index.md": ROOT / "README.md"}
    for page in files.documentation_pages():
        sources[page.src_uri] = Path(page.abs_src_path)
        page.content_string = _for_the_site(sources[page.src_uri], page.src_uri)
    files.get_file_from_path("reference/commands.md").content_string += COMMANDS

    added = {"index.md": _for_the_site(ROOT / "README.md", "index.md")}
    for package in PACKAGES:
        added[f"api/{package}.md"] = _api_page(package)
    for source in sources.values():
        for path in LINK.findall(source.read_text("utf-8")):
            target = (source.parent / path).resolve()
            if _uri(target).startswith("repository/"):
                added[_uri(target)] = _copy(target)

    for uri, content in added.items():
        files.append(File.generated(config, uri, content=content))
    return files


def on_page_content(html, page, **_):
    """Fail the build if a public name has no heading on its package's page."""
    package = Path(page.file.src_uri).stem
    if package in PACKAGES:
        for name in import_module(package).__all__:
            if f'id="{package}.{name}"' not in html:
                raise PluginError(f"the API reference lacks {package}.{name}")


def _uri(file):
    """Where a file of the repository lies in the site."""
    if file == ROOT / "README.md":
        return "index.md"
    if file.is_relative_to(ROOT / "docs"):
        return file.relative_to(ROOT / "docs").as_posix()
    copy = f"repository/{file.relative_to(ROOT).as_posix()}"
    return copy if file.suffix in PICTURES else f"{copy}.md"


def _for_the_site(source, uri):
    """The text of a page, with its links as they must be from its place in the site."""

    def moved(link):
        target = (source.parent / link[0]).resolve()
        return posixpath.relpath(_uri(target), posixpath.dirname(uri) or ".")

    # GitHub wants a bar in a table's code escaped, and Python-Markdown would show the backslash.
    return LINK.sub(moved, source.read_text("utf-8")).replace(r"\|", "|")


def _copy(file):
    """A picture as it is, and any other file as a page, so that a browser shows it."""
    if file.suffix in PICTURES:
        return file.read_bytes()
    language = LANGUAGES.get(file.suffix, "text")
    title = file.relative_to(ROOT).as_posix()
    return f"# {title}\n\n```{language}\n{file.read_text('utf-8')}```\n"


def _api_page(package):
    module = import_module(package)
    entries = [f"::: {package}.{name}" for name in sorted(module.__all__, key=str.lower)]
    return "\n\n".join([f"# {package}", module.__doc__, *entries])
